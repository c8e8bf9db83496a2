/* What a worker has said through its folder. Reading it waits for the disk. */
#ifndef LWFR_SERVER_DAEMON_SCHEDULER_REPORT_H
#define LWFR_SERVER_DAEMON_SCHEDULER_REPORT_H

#include "server/daemon/jobs/lifecycle.h"

typedef struct {
    int64_t offset; /* in events.jsonl, of the first line that was not read yet */
    LwfrProgress progress;
    bool has_verdict;
    LwfrEvent verdict; /* `succeeded` or `failed` */
    char *summary;     /* valid JSON, or NULL */
} Report;

#define REPORT_EMPTY ((Report){.progress.eta_seconds = -1})

/* Reads the events that are new. */
void report_update(Report *report, const char *folder);

/* Reads the rest, once the worker is gone. */
void report_complete(Report *report, const char *folder);

/* Gives the verdict of a worker that left none: `cause`, and the last thing that it printed. */
void report_lost_worker(Report *report, const char *folder, const char *cause);

void report_failure(Report *report, const char *code, const char *message);

/* The report must have a verdict, and outlive the result. */
JobOutcome report_outcome(const Report *report);

void report_clear(Report *report);

#endif
