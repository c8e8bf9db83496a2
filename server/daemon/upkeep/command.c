/* A backup is a data folder, so both commands make the same copy, in opposite directions. */
#include "server/daemon/upkeep/command.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "server/daemon/base/log.h"
#include "server/daemon/options.h"
#include "server/daemon/store/path.h"
#include "server/daemon/upkeep/copy.h"
#include "server/daemon/upkeep/files.h"
#include "solver/try.h"

typedef struct {
    const char *name, *help;
    LwfrStatus (*run)(const char *folder, const char *data, int64_t *jobs, LwfrError *error);
} Verb;

/* The copy is made beside its place, so that the name never stands for a part of one. */
static LwfrStatus copy_and_name(const char *data, char *draft, const char *folder, int64_t *jobs,
                                LwfrError *error) {
    if (mkdtemp(draft) == NULL) {
        return files_fail(error, "make", folder);
    }
    LwfrStatus status = copy_data(data, draft, jobs, error);
    if (status == LWFR_OK && rename(draft, folder) != 0) {
        status = files_fail(error, "make", folder);
    }
    if (status != LWFR_OK) {
        files_remove(draft);
        return status;
    }
    return files_sync(folder, error);
}

static LwfrStatus back_up(const char *folder, const char *data, int64_t *jobs, LwfrError *error) {
    if (path_lacks_database(data)) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "%s is not a data folder; --data names the service's", data);
    }
    struct stat found;
    if (lstat(folder, &found) == 0) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "%s exists; a backup needs a new name", folder);
    }
    int size = (int)strlen(folder);
    while (folder[size - 1] == '/') {
        size--;
    }
    char *draft = memory_format("%.*s.unfinished-XXXXXX", size, folder);
    LwfrStatus status = copy_and_name(data, draft, folder, jobs, error);
    free(draft);
    return status;
}

/* The data folder is filled in place: it may be a mount point, or lie in a folder of root's. */
static LwfrStatus restore(const char *folder, const char *data, int64_t *jobs, LwfrError *error) {
    LWFR_TRY(copy_refuse_unfinished(folder, error));
    if (path_lacks_database(folder)) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "%s is not a backup", folder);
    }
    return copy_data(folder, data, jobs, error);
}

static int run(const Verb *verb, int count, char **words) {
    static const struct option table[] = {
        {"data", required_argument, NULL, 'd'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const char *data = getenv(OPTIONS_DATA_VARIABLE);
    data = data != NULL && *data != '\0' ? data : OPTIONS_DEFAULT_DATA;
    int found = 0;
    while ((found = getopt_long(count, words, "h", table, NULL)) == 'd') {
        data = optarg;
    }
    if (found == 'h') {
        printf("Usage: %s\n  --data DIR, or " OPTIONS_DATA_VARIABLE
               "\n      the service's data folder (default: " OPTIONS_DEFAULT_DATA ")\n",
               verb->help);
        return EXIT_SUCCESS;
    }
    if (found != -1 || optind != count - 1 || *words[optind] == '\0' || *data == '\0') {
        log_line("`%s` takes the backup's folder, and optionally --data DIR; see `lwfrd %s --help`",
                 verb->name, verb->name);
        return EXIT_BAD_USAGE;
    }
    files_catch_signals();
    LwfrError error;
    int64_t jobs = 0;
    LwfrStatus status = verb->run(words[optind], data, &jobs, &error);
    if (status == LWFR_OK) {
        printf("copied %" PRId64 " job%s\n", jobs, jobs == 1 ? "" : "s");
    } else {
        log_line("%s", error.message);
    }
    return options_exit_status(status);
}

int backup_command(int count, char **words) {
    static const Verb verb = {
        "backup",
        BACKUP_USAGE "Copies the jobs, results and tokens to a new FOLDER, also while the service "
                     "runs.\nFOLDER appears only once the copy is whole.\n",
        back_up};
    return run(&verb, count, words);
}

int restore_command(int count, char **words) {
    static const Verb verb = {
        "restore",
        RESTORE_USAGE "Copies the backup in FOLDER to the data folder, which must be new or "
                      "empty.\nJobs that were running go on when the service starts.\n",
        restore};
    return run(&verb, count, words);
}
