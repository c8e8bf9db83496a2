#include "server/daemon/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/job/limits.h"
#include "api/size.h"
#include "server/daemon/base/capacity.h"
#include "server/daemon/base/log.h"
#include "server/daemon/base/text.h"
#include "server/daemon/executors/executor.h"
#include "server/daemon/tokens/command.h"
#include "server/daemon/upkeep/command.h"
#include "solver/version.h"

#define VARIABLE_PREFIX "LWFRD_"

enum { MAX_SLOTS = 1000000, MAX_COUNT = 100000000 };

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
    bool valid = text_to_integer(value, 1, MAX_SLOTS, &slots);
    options->slots = (int)slots;
    return valid ? NULL : "a number of cores from 1 to 1000000";
}

static const char *read_executor(Options *options, const char *value) {
    options->executor = executor_named(value);
    return options->executor != NULL ? NULL : "one of: " EXECUTOR_NAMES;
}

static const char *read_tls_cert(Options *options, const char *value) {
    options->tls_cert = value;
    return *value != '\0' ? NULL : "a PEM file";
}

static const char *read_tls_key(Options *options, const char *value) {
    options->tls_key = value;
    return *value != '\0' ? NULL : "a PEM file";
}

static const char *read_public_url(Options *options, const char *value) {
    return site_parse(value, &options->site);
}

/* "m" is no unit, since it could be minutes or months. */
static bool read_period(const char *value, int64_t *seconds) {
    static const char units[] = "dhs";
    static const int64_t unit_seconds[] = {86400, 3600, 1};
    char digits[16];
    int size = (int)strlen(value) - 1;
    const char *unit = size > 0 ? strchr(units, value[size]) : NULL;
    if (unit == NULL ||
        snprintf(digits, sizeof digits, "%.*s", size, value) >= (int)sizeof digits ||
        !text_to_integer(digits, 1, MAX_COUNT, seconds)) {
        return false;
    }
    *seconds *= unit_seconds[unit - units];
    return true;
}

/* A unit is required, since a period that is misread destroys results. */
static const char *read_retention(Options *options, const char *value) {
    return read_period(value, &options->retention_seconds)
               ? NULL
               : "a whole number of days, hours or seconds, such as 90d, 12h or 600s";
}

static const char *read_max_wall(Options *options, const char *value) {
    return text_to_integer(value, 1, MAX_COUNT, &options->max_wall_seconds) ||
                   read_period(value, &options->max_wall_seconds)
               ? NULL
               : "a whole number of seconds, hours or days, such as 600, 12h or 2d";
}

static const char *read_max_priority(Options *options, const char *value) {
    return text_to_integer(value, 0, MAX_PRIORITY, &options->max_priority)
               ? NULL
               : "a whole number from 0 to 1000000";
}

static const char *read_max_memory(Options *options, const char *value) {
    return lwfr_size_parse(value, &options->max_memory) ? NULL : LWFR_SIZE_EXPECTED;
}

static const char *read_max_output(Options *options, const char *value) {
    return lwfr_size_parse(value, &options->max_output) ? NULL : LWFR_SIZE_EXPECTED;
}

static const char *read_count(const char *value, int64_t *count) {
    return text_to_integer(value, 1, MAX_COUNT, count) ? NULL
                                                       : "a whole number from 1 to 100000000";
}

static const char *read_max_queue(Options *options, const char *value) {
    return read_count(value, &options->max_queue);
}

static const char *read_max_queue_per_user(Options *options, const char *value) {
    return read_count(value, &options->max_queue_per_user);
}

static const char *read_check_seconds(Options *options, const char *value) {
    return read_count(value, &options->check_seconds);
}

static const char *read_max_connections(Options *options, const char *value) {
    return read_count(value, &options->max_connections);
}

static const char *read_idle_seconds(Options *options, const char *value) {
    return read_count(value, &options->idle_seconds);
}

static const char *read_stall_seconds(Options *options, const char *value) {
    return read_count(value, &options->stall_seconds);
}

static const char *read_slurm_partition(Options *options, const char *value) {
    options->slurm_partition = value;
    return *value != '\0' ? NULL : "the name of a partition";
}

static const char *read_slurm_account(Options *options, const char *value) {
    options->slurm_account = value;
    return *value != '\0' ? NULL : "the name of an account";
}

/* sbatch would take any other word for the script. */
static const char *read_slurm_options(Options *options, const char *value) {
    options->slurm_options = value;
    Words words = {0};
    words_add_split(&words, value);
    bool valid = true;
    for (size_t i = 0; i < words.count; i++) {
        valid = valid && strncmp(words.list[i], "--", 2) == 0 && words.list[i][2] != '\0';
    }
    words_clear(&words);
    return valid ? NULL : "long options of sbatch, such as \"--qos=long --constraint=avx512\"";
}

static const char *read_slurm_jobs(Options *options, const char *value) {
    return text_to_integer(value, 1, 10000, &options->slurm_jobs)
               ? NULL
               : "a whole number from 1 to 10000";
}

static const Flag flags[] = {
    {"listen", "LWFRD_LISTEN", "HOST:PORT", "127.0.0.1:8080",
     "where to listen; port 0 picks a free one", read_listen},
    {"data", OPTIONS_DATA_VARIABLE, "DIR", OPTIONS_DEFAULT_DATA,
     "the folder for the database and the results", read_data},
    {"slots", "LWFRD_SLOTS", "CORES", NULL, "how many cores jobs may use at once (default: all)",
     read_slots},
    {"executor", "LWFRD_EXECUTOR", "NAME", "local", "what runs the jobs: " EXECUTOR_NAMES,
     read_executor},
    {"slurm-partition", "LWFRD_SLURM_PARTITION", "NAME", NULL,
     "the partition that Slurm is asked for", read_slurm_partition},
    {"slurm-account", "LWFRD_SLURM_ACCOUNT", "NAME", NULL, "the account that Slurm charges",
     read_slurm_account},
    {"slurm-options", "LWFRD_SLURM_OPTIONS", "WORDS", NULL,
     "more options for sbatch, each one word", read_slurm_options},
    {"slurm-jobs", "LWFRD_SLURM_JOBS", "JOBS", "100", "how many jobs Slurm is handed at once",
     read_slurm_jobs},
    {"tls-cert", "LWFRD_TLS_CERT", "FILE", NULL, "a certificate chain in PEM, which turns on HTTPS",
     read_tls_cert},
    {"tls-key", "LWFRD_TLS_KEY", "FILE", NULL, "its private key", read_tls_key},
    {"public-url", "LWFRD_PUBLIC_URL", "URL", NULL,
     "where a reverse proxy shows the service, such as https://lab.example.org/lwfr",
     read_public_url},
    {"retention", "LWFRD_RETENTION", "PERIOD", NULL,
     "deletes jobs and studies this long after they end, such as 90d or 12h (default: never)",
     read_retention},
    {"max-memory", "LWFRD_MAX_MEMORY", "SIZE", NULL,
     "the memory that one job may use (default: all that the machine or its cgroup has)",
     read_max_memory},
    {"max-output", "LWFRD_MAX_OUTPUT", "SIZE", "200G", "the results that one job may write",
     read_max_output},
    {"max-queue", "LWFRD_MAX_QUEUE", "JOBS", "1000000", "how many jobs may wait", read_max_queue},
    {"max-queue-per-user", "LWFRD_MAX_QUEUE_PER_USER", "JOBS", NULL,
     "how many jobs of one user who is no admin may wait (default: no limit)",
     read_max_queue_per_user},
    {"max-wall", "LWFRD_MAX_WALL", "PERIOD", NULL,
     "the wall time that such a user's job may have, such as 600 or 12h (default: no limit)",
     read_max_wall},
    {"max-priority", "LWFRD_MAX_PRIORITY", "PRIORITY", NULL,
     "the highest priority that such a user may give (default: no limit)", read_max_priority},
    {"max-connections", "LWFRD_MAX_CONNECTIONS", "COUNT", "4096",
     "how many clients are served at once", read_max_connections},
    {"idle-seconds", "LWFRD_IDLE_SECONDS", "SECONDS", "60",
     "after which a silent connection is closed", read_idle_seconds},
    {"stall-seconds", "LWFRD_STALL_SECONDS", "SECONDS", "120",
     "after which a silent worker is shown as stalled; it is ended after twice that",
     read_stall_seconds},
    {"check-seconds", "LWFRD_CHECK_SECONDS", "SECONDS", "30",
     "the processor time that checking a job may take; a study has ten times that",
     read_check_seconds},
};

enum { FLAG_COUNT = sizeof flags / sizeof *flags, HELP = FLAG_COUNT, VERSION, OPTION_COUNT };

static void print_help(void) {
    printf("Usage: lwfrd [OPTION]...\n"
           "       " TOKEN_USAGE "       " BACKUP_USAGE "       " RESTORE_USAGE
           "Queues simulation jobs, runs them, and serves their results over HTTP.\n\n");
    for (const Flag *flag = flags; flag < flags + FLAG_COUNT; flag++) {
        printf("  --%s %s, or %s\n      %s", flag->name, flag->placeholder, flag->variable,
               flag->help);
        if (flag->fallback != NULL) {
            printf(" (default: %s)", flag->fallback);
        }
        printf("\n");
    }
    printf("  --help\n  --version\n\nA SIZE is " LWFR_SIZE_EXPECTED ".\n");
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

/* This machine's size says nothing of a cluster's. */
static void fill_in_capacity(Options *options) {
    bool is_remote = options->executor->is_remote;
    if (options->slots == 0) {
        options->slots = is_remote ? MAX_SLOTS : capacity_cores();
    }
    if (options->max_memory == 0) {
        options->max_memory = is_remote ? INT64_C(1) << 60 : capacity_memory();
    }
}

OptionsVerdict options_read(Options *options, int argc, char **argv) {
    const char *given[FLAG_COUNT] = {0};
    OptionsVerdict verdict = read_arguments(argc, argv, given);
    if (verdict != OPTIONS_SERVE) {
        return verdict;
    }
    *options = (Options){.max_priority = INT64_MAX, .max_queue_per_user = INT64_MAX};
    bool valid = check_variables();
    for (int i = 0; i < FLAG_COUNT; i++) {
        valid = apply(options, &flags[i], given[i]) && valid;
    }
    if ((options->tls_cert == NULL) != (options->tls_key == NULL)) {
        log_line("--tls-cert and --tls-key must be given together");
        valid = false;
    }
    if (!valid) {
        return OPTIONS_REFUSED;
    }
    bool has_site = options->slurm_partition != NULL || options->slurm_account != NULL ||
                    options->slurm_options != NULL;
    if (has_site && options->executor != &executor_slurm) {
        log_line("--slurm-partition, --slurm-account and --slurm-options need --executor slurm");
        return OPTIONS_REFUSED;
    }
    fill_in_capacity(options);
    return OPTIONS_SERVE;
}

int options_exit_status(LwfrStatus status) {
    if (status == LWFR_OK) {
        return EXIT_SUCCESS;
    }
    return status == LWFR_INVALID_INPUT ? EXIT_BAD_USAGE : EXIT_FAILURE;
}
