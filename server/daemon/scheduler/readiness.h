/* Whether the machine is fit to start jobs. If not, the queue waits: each job would only fail. */
#ifndef LWFR_SERVER_DAEMON_SCHEDULER_READINESS_H
#define LWFR_SERVER_DAEMON_SCHEDULER_READINESS_H

#include "server/daemon/jobs/progress.h"

typedef struct {
    int64_t free_bytes; /* or INT64_MAX */
    Waiting fault;      /* empty if it is fit; it names no path, since anyone may read it */
} Readiness;

/* Waits for the disk. */
Readiness readiness_probe(const char *jobs_folder, const char *worker);

#endif
