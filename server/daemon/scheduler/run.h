/* One attempt at a job that is `running`: from preparing its folder to recording how it ended. */
#ifndef LWFR_SERVER_DAEMON_SCHEDULER_RUN_H
#define LWFR_SERVER_DAEMON_SCHEDULER_RUN_H

#include "server/daemon/executors/executor.h"
#include "server/daemon/service.h"

typedef struct Run Run;

typedef struct {
    Service *service;
    void *executor;
    int64_t job;
    int attempt;
    bool adopted;        /* left running by an earlier daemon */
    int64_t events_read; /* from the job's record */
    /* Called once, from a later turn of the loop, after which the run is gone. */
    void (*over)(void *context);
    void *context;
} RunPlan;

Run *run_begin(RunPlan plan);

/* Stops the worker, and puts the job back in the queue unless it ends first. A worker that can
 * outlive the daemon is left to run instead. */
void run_interrupt(Run *run);

/* Stops the worker of a job that is marked as cancelling. Unlike an interrupted run, this one never
 * gives up waiting. */
void run_cancel(Run *run);

#endif
