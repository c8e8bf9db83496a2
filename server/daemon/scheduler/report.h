/* What a worker has said through its folder. Reading it waits for the disk. */
#ifndef LWFR_SERVER_DAEMON_SCHEDULER_REPORT_H
#define LWFR_SERVER_DAEMON_SCHEDULER_REPORT_H

#include "server/daemon/jobs/lifecycle.h"

typedef struct {
    int64_t offset;    /* in events.jsonl, of the first line that was not read yet */
    int64_t earlier;   /* the offset up to which the lines are of earlier attempts */
    int64_t heartbeat; /* the file's time of change, in nanoseconds */
    LwfrProgress progress;
    bool compiling; /* its kernel */
    bool has_verdict, crashed;
    LwfrEvent verdict; /* `succeeded`, `failed` or `stopped` */
    char *summary;     /* valid JSON, or NULL */
} Report;

#define REPORT_EMPTY ((Report){.progress.eta_seconds = -1})

/* Reads the events that are new. */
void report_update(Report *report, const char *folder);

/* Reads what earlier attempts wrote, before a new worker starts. Of their verdicts, only success
 * stands. */
void report_begin(Report *report, const char *folder);

/* Reads the rest, once the worker is gone. */
void report_complete(Report *report, const char *folder);

/* Gives the verdict of a worker that left none: `cause`, and the last thing that it printed.
 * If the folder cannot be written, that is the verdict, since the worker had no way to say so. */
void report_lost_worker(Report *report, const char *folder, const char *cause);

void report_failure(Report *report, const char *code, const char *message);

/* The report must outlive the result. */
JobOutcome report_outcome(const Report *report);

void report_clear(Report *report);

#endif
