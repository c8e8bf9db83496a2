/* It writes to the database itself, whether or not a daemon runs. Whoever may write to the data
 * folder is in charge of the service. */
#include "server/daemon/tokens/command.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/log.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/options.h"
#include "server/daemon/store/migrations.h"
#include "server/daemon/store/path.h"
#include "server/daemon/tokens/keyring.h"
#include "solver/try.h"

typedef enum { VERB_ADD, VERB_LIST, VERB_REVOKE, VERB_COUNT } Verb;

static const char *const verb_names[VERB_COUNT] = {"add", "list", "revoke"};

typedef struct {
    Verb verb;
    const char *data, *name, *role;
    bool from_input;
    char secret[SECRET_SIZE];
} Command;

#define REFUSE(error, ...) lwfr_fail(error, LWFR_INVALID_INPUT, __VA_ARGS__)

static OptionsVerdict read_flags(Command *command, int count, char **words) {
    static const struct option table[] = {
        {"data", required_argument, NULL, 'd'},
        {"role", required_argument, NULL, 'r'},
        {"stdin", no_argument, NULL, 's'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    for (int found; (found = getopt_long(count, words, "h", table, NULL)) != -1;) {
        if (found == 'd') {
            assert(optarg != NULL);
            command->data = optarg;
        } else if (found == 'r') {
            command->role = optarg;
        } else if (found == 's') {
            command->from_input = true;
        } else if (found == 'h') {
            printf("Usage: " TOKEN_USAGE "Manages who may use the service, also while it runs.\n\n"
                   "  --role ROLE\n      a viewer reads; a user also submits jobs and changes "
                   "their own; an admin changes any\n"
                   "  --stdin\n      takes the token from standard input, instead of printing a "
                   "new one\n"
                   "  --data DIR, or " OPTIONS_DATA_VARIABLE "\n      the service's data folder "
                   "(default: " OPTIONS_DEFAULT_DATA ")\n");
            return OPTIONS_ANSWERED;
        } else {
            log_line("`lwfrd token --help` lists the options");
            return OPTIONS_REFUSED;
        }
    }
    return OPTIONS_SERVE;
}

static LwfrStatus read_words(Command *command, int count, char **words, LwfrError *error) {
    while (count > 0 && command->verb < VERB_COUNT &&
           strcmp(words[0], verb_names[command->verb]) != 0) {
        command->verb++;
    }
    if (count == 0 || command->verb == VERB_COUNT) {
        return REFUSE(error, "`token` must be followed by add, list or revoke");
    }
    int wanted = command->verb == VERB_LIST ? 1 : 2;
    if (count < wanted) {
        return REFUSE(error, "`token %s` needs the token's name", words[0]);
    }
    if (count > wanted) {
        return REFUSE(error, "unexpected argument \"%s\"", words[wanted]);
    }
    if (command->verb != VERB_ADD && (command->role != NULL || command->from_input)) {
        return REFUSE(error, "--role and --stdin belong to `token add` only");
    }
    if (*command->data == '\0') {
        return REFUSE(error, "--data is \"\", but must be a folder");
    }
    if (count > 1) {
        command->name = words[1];
    }
    return LWFR_OK;
}

static bool is_name(const char *name) {
    for (const char *at = name; *at != '\0'; at++) {
        if (iscntrl((unsigned char)*at)) {
            return false;
        }
    }
    size_t size = strlen(name);
    return size > 0 && size < USER_NAME_SIZE && name[0] != ' ' && name[size - 1] != ' ' &&
           text_is_utf8(name);
}

static LwfrStatus read_secret(char secret[SECRET_SIZE], LwfrError *error) {
    char input[2 * SECRET_SIZE] = {0};
    size_t size = fread(input, 1, sizeof input - 1, stdin);
    while (size > 0 && isspace((unsigned char)input[size - 1])) {
        input[--size] = '\0';
    }
    if (strlen(input) != size || !secret_is_usable(input)) {
        return REFUSE(error,
                      "the token on standard input must be one line of %d to %d letters, digits "
                      "and -._~+/=; `openssl rand -hex 32` makes one",
                      SECRET_MIN_LENGTH, SECRET_MAX_LENGTH);
    }
    memcpy(secret, input, size + 1);
    return LWFR_OK;
}

/* All is checked before anything is made. */
static LwfrStatus prepare_to_add(Command *command, LwfrError *error) {
    if (!is_name(command->name)) {
        return REFUSE(error,
                      "a token's name must be 1 to %d bytes of UTF-8, with no control character "
                      "and no space at either end",
                      USER_NAME_SIZE - 1);
    }
    if (command->role == NULL) {
        return REFUSE(error, "`token add` needs --role viewer, user or admin");
    }
    if (role_named(command->role) == ROLE_ANYONE) {
        return REFUSE(error, "--role is \"%s\", but must be viewer, user or admin", command->role);
    }
    if (command->from_input) {
        LWFR_TRY(read_secret(command->secret, error));
    } else if (!secret_make(command->secret)) {
        return lwfr_fail(error, LWFR_STORAGE, "cannot get random bytes: %s", strerror(errno));
    }
    if (access(command->data, F_OK) == 0) {
        return LWFR_OK;
    }
    DataFolder data = {0};
    LwfrStatus status = folder_open_data(&data, command->data, error);
    folder_close_data(&data);
    return status;
}

static LwfrStatus add(const Command *command, Database *database, LwfrError *error) {
    SecretHash hash = secret_hash(command->secret);
    switch (token_add(database, command->name, role_named(command->role), &hash)) {
    case TOKEN_NAME_TAKEN:
        return REFUSE(error, "there is a token named \"%s\" already; revoke it to replace it",
                      command->name);
    case TOKEN_SECRET_TAKEN:
        return REFUSE(error, "that token was revoked, or has another name; give a new one");
    default:
        return LWFR_OK;
    }
}

static LwfrStatus apply(const Command *command, Database *database, LwfrError *error) {
    if (command->verb == VERB_ADD) {
        return add(command, database, error);
    }
    if (command->verb == VERB_REVOKE) {
        return token_revoke(database, command->name)
                   ? LWFR_OK
                   : REFUSE(error, "there is no token named \"%s\" in %s", command->name,
                            command->data);
    }
    for (sqlite3_stmt *row = tokens_list(database); database_next(database, row);) {
        printf("%s\t%s\t%s\n", database_text(row, 0), database_text(row, 1), database_text(row, 2));
    }
    return LWFR_OK;
}

static LwfrStatus transact(const Command *command, int64_t *revision, LwfrError *error) {
    char *path = path_of_database(command->data);
    Database *database = database_open(path, true);
    LwfrError cause;
    LwfrStatus status = LWFR_OK;
    LwfrStatus failure = migrations_apply(database, &cause);
    if (failure == LWFR_OK) {
        database_begin(database);
        status = apply(command, database, error);
        *revision = tokens_revision(database);
        failure = database_end(database, &cause);
    }
    if (failure != LWFR_OK) {
        status = lwfr_fail(error, failure, "cannot use the database %s: %s", path, cause.message);
    }
    database_close(database);
    free(path);
    return status;
}

static LwfrStatus run(Command *command, int count, char **words, LwfrError *error) {
    LWFR_TRY(read_words(command, count, words, error));
    bool is_new = path_lacks_database(command->data);
    if (command->verb == VERB_ADD) {
        LWFR_TRY(prepare_to_add(command, error));
    } else if (is_new) {
        return REFUSE(error, "%s is not a data folder; --data names the service's", command->data);
    }
    int64_t revision = 0;
    LWFR_TRY(transact(command, &revision, error));
    if (is_new) {
        log_line("made a new database in %s; the token holds for a service with that --data",
                 command->data);
    }
    if (command->verb != VERB_LIST && !keyring_await(command->data, revision)) {
        log_line("the change is stored, but the running service has not taken it up yet");
    }
    if (command->verb == VERB_ADD && !command->from_input) {
        puts(command->secret);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        return lwfr_fail(error, LWFR_STORAGE, "cannot write to standard output: %s%s",
                         strerror(errno),
                         command->verb == VERB_ADD ? "; revoke the token and add it again" : "");
    }
    return LWFR_OK;
}

int token_command(int count, char **words) {
    const char *variable = getenv(OPTIONS_DATA_VARIABLE);
    Command command = {
        .name = "",
        .data = variable != NULL && *variable != '\0' ? variable : OPTIONS_DEFAULT_DATA,
    };
    OptionsVerdict verdict = read_flags(&command, count, words);
    if (verdict != OPTIONS_SERVE) {
        return verdict == OPTIONS_ANSWERED ? EXIT_SUCCESS : EXIT_BAD_USAGE;
    }
    LwfrError error;
    LwfrStatus status = run(&command, count - optind, words + optind, &error);
    if (status != LWFR_OK) {
        log_line("%s", error.message);
    }
    return options_exit_status(status);
}
