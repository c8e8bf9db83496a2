#include "server/daemon/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/text.h"
#include "server/daemon/executors/executor.h"
#include "solver/version.h"

#define VARIABLE_PREFIX "LWFRD_"

typedef struct {
    const char *name, *variable, *placeholder;
    const char *fallback; /* or NULL */
    const char *help;
    /* Returns what it expected instead of `value`, or NULL. */
    const char *(*read)(Options *options, const char *value);
} Flag;

static const char *read_listen(Options *options, const char *value) {
    return address_parse(value, ADDRESS_PORT_REQUIRED, &options->listen)
               ? NULL
               : "a numeric address and a port, such as 127.0.0.1:8080 or [::1]:8080";
}

static const char *read_data(Options *options, const char *value) {
    options->data = value;
    return *value != '\0' ? NULL : "a folder";
}

static const char *read_slots(Options *options, const char *value) {
    int64_t slots = 0;
    bool valid = text_to_integer(value, 1, 1000000, &slots);
    options->slots = (int)slots;
    return valid ? NULL : "a number of cores from 1 to 1000000";
}

static const char *read_executor(Options *options, const char *value) {
    options->executor = executor_named(value);
    return options->executor != NULL ? NULL : "one of: " EXECUTOR_NAMES;
}

static const Flag flags[] = {
    {"listen", "LWFRD_LISTEN", "HOST:PORT", "127.0.0.1:8080",
     "where to listen; port 0 picks a free one", read_listen},
    {"data", "LWFRD_DATA", "DIR", "lwfr-data", "the folder for the database and the results",
     read_data},
    {"slots", "LWFRD_SLOTS", "CORES", NULL, "how many cores jobs may use at once (default: all)",
     read_slots},
    {"executor", "LWFRD_EXECUTOR", "NAME", "local", "what runs the jobs: " EXECUTOR_NAMES,
     read_executor},
};

enum { FLAG_COUNT = sizeof flags / sizeof *flags, HELP = FLAG_COUNT, VERSION, OPTION_COUNT };

static void print_help(void) {
    printf("Usage: lwfrd [OPTION]...\n"
           "Queues simulation jobs, runs them, and serves their results over HTTP.\n\n");
    for (const Flag *flag = flags; flag < flags + FLAG_COUNT; flag++) {
        printf("  --%s %s, or %s\n      %s", flag->name, flag->placeholder, flag->variable,
               flag->help);
        if (flag->fallback != NULL) {
            printf(" (default: %s)", flag->fallback);
        }
        printf("\n");
    }
    printf("  --help\n  --version\n");
}

static bool is_known_variable(const char *entry, size_t name_size) {
    for (const Flag *flag = flags; flag < flags + FLAG_COUNT; flag++) {
        if (strlen(flag->variable) == name_size && strncmp(entry, flag->variable, name_size) == 0) {
            return true;
        }
    }
    return false;
}

static bool check_variables(void) {
    for (char **entry = environ; *entry != NULL; entry++) {
        size_t size = strcspn(*entry, "=");
        if (strncmp(*entry, VARIABLE_PREFIX, strlen(VARIABLE_PREFIX)) == 0 &&
            !is_known_variable(*entry, size)) {
            log_line("unknown variable %.*s; --help lists those that exist", (int)size, *entry);
            return false;
        }
    }
    return true;
}

/* A flag overrides its variable, and an empty variable counts as unset. */
static bool apply(Options *options, const Flag *flag, const char *given) {
    const char *value = given != NULL ? given : getenv(flag->variable);
    if (given == NULL && (value == NULL || *value == '\0')) {
        value = flag->fallback;
    }
    const char *expected = value != NULL ? flag->read(options, value) : NULL;
    if (expected != NULL) {
        log_line("%s%s is \"%s\", but must be %s", given != NULL ? "--" : "",
                 given != NULL ? flag->name : flag->variable, value, expected);
    }
    return expected == NULL;
}

static OptionsVerdict read_arguments(int argc, char **argv, const char *given[FLAG_COUNT]) {
    struct option table[OPTION_COUNT + 1] = {
        [HELP] = {"help", no_argument, NULL, HELP},
        [VERSION] = {"version", no_argument, NULL, VERSION},
    };
    for (int i = 0; i < FLAG_COUNT; i++) {
        table[i] = (struct option){flags[i].name, required_argument, NULL, i};
    }
    for (int found; (found = getopt_long(argc, argv, "h", table, NULL)) != -1;) {
        if (found < FLAG_COUNT) {
            given[found] = optarg;
        } else if (found == HELP || found == 'h') {
            print_help();
            return OPTIONS_ANSWERED;
        } else if (found == VERSION) {
            puts("lwfrd " LWFR_VERSION);
            return OPTIONS_ANSWERED;
        } else {
            log_line("--help lists the options");
            return OPTIONS_REFUSED;
        }
    }
    if (optind < argc) {
        log_line("unexpected argument \"%s\"; --help lists the options", argv[optind]);
        return OPTIONS_REFUSED;
    }
    return OPTIONS_SERVE;
}

OptionsVerdict options_read(Options *options, int argc, char **argv) {
    const char *given[FLAG_COUNT] = {0};
    OptionsVerdict verdict = read_arguments(argc, argv, given);
    if (verdict != OPTIONS_SERVE) {
        return verdict;
    }
    *options = (Options){.slots = (int)uv_available_parallelism()};
    bool valid = check_variables();
    for (int i = 0; i < FLAG_COUNT; i++) {
        valid = apply(options, &flags[i], given[i]) && valid;
    }
    return valid ? OPTIONS_SERVE : OPTIONS_REFUSED;
}
