/* Starts queued jobs as cores become free. */
#ifndef LWFR_SERVER_DAEMON_SCHEDULER_SCHEDULER_H
#define LWFR_SERVER_DAEMON_SCHEDULER_SCHEDULER_H

#include "server/daemon/service.h"

typedef struct Scheduler Scheduler;

/* Starts nothing yet. NULL on failure. */
Scheduler *scheduler_open(Service *service, LwfrError *error);

/* Adopts the jobs that an earlier daemon left running, and then follows the queue. */
LwfrStatus scheduler_start(Scheduler *scheduler, LwfrError *error);

/* Interrupts every run, frees the scheduler once they are over, and then calls `closed`. */
void scheduler_close(Scheduler *scheduler, void (*closed)(void *context), void *context);

#endif
