/* The daemon's flags and their LWFRD_* variables. */
#ifndef LWFR_SERVER_DAEMON_OPTIONS_H
#define LWFR_SERVER_DAEMON_OPTIONS_H

#include <stdint.h>

#include "server/daemon/base/address.h"
#include "server/daemon/http/site.h"
#include "solver/status.h"

#define OPTIONS_DATA_VARIABLE "LWFRD_DATA"
#define OPTIONS_DEFAULT_DATA "lwfr-data"

enum { EXIT_BAD_USAGE = 2 };

typedef struct {
    Address listen;
    Site site;
    const char *data;
    int slots;
    const struct ExecutorType *executor;
    const char *slurm_partition, *slurm_account, *slurm_options; /* or NULL */
    int64_t slurm_jobs;                                          /* that Slurm is handed at once */
    const char *tls_cert, *tls_key;                              /* paths: both, or neither */
    int64_t max_memory, max_output;                              /* bytes per job */
    int64_t max_queue, max_connections;
    /* The caps on those who are not admins. */
    int64_t max_wall_seconds;                 /* or 0 */
    int64_t max_priority, max_queue_per_user; /* or INT64_MAX */
    int64_t idle_seconds, stall_seconds, check_seconds;
    int64_t retention_seconds; /* 0 keeps results for ever */
} Options;

typedef enum { OPTIONS_SERVE, OPTIONS_ANSWERED, OPTIONS_REFUSED } OptionsVerdict;

/* Prints the help, the version or what is wrong, unless the verdict is OPTIONS_SERVE. */
OptionsVerdict options_read(Options *options, int argc, char **argv);

int options_exit_status(LwfrStatus status);

#endif
