/* The only code that writes jobs. lifecycle.c has the state diagram. Each function is a part of
 * a write, so that several can be committed as one. */
#ifndef LWFR_SERVER_DAEMON_JOBS_LIFECYCLE_H
#define LWFR_SERVER_DAEMON_JOBS_LIFECYCLE_H

#include "api/job.h"
#include "server/daemon/jobs/record.h"
#include "server/daemon/store/store.h"

enum { JOB_MAX_CRASHES = 3 };

/* What is kept of an accepted job until it is stored. */
typedef struct {
    char *name;
    char *tags, *spec; /* JSON */
    const char *owner; /* or NULL; not owned */
    JobKey key;        /* not owned */
    int priority, cores;
} JobDraft;

JobDraft job_draft_make(const LwfrJob *job, const char *owner);
void job_draft_clear(JobDraft *draft);

/* How an attempt ended. */
typedef struct {
    JobState state; /* a final one, or `queued` to go on later */
    bool crashed;
    int64_t events_read;
    LwfrProgress progress;
    const char *error_code, *error_message; /* if it failed */
    const char *summary;                    /* JSON, or NULL */
} JobOutcome;

/* Returns the new job's id. */
int64_t job_submit(Transaction *transaction, const JobDraft *draft);

/* The queued job that is to start next, or 0. */
int64_t job_first_in_queue(Database *database);

/* These return false, and change nothing, if the job is not in the state that they leave. */
bool job_start(Transaction *transaction, int64_t id);
bool job_finish(Transaction *transaction, int64_t id, const JobOutcome *outcome);
bool job_cancel(Transaction *transaction, int64_t id);
/* Only the draft's spec and cores are taken. */
bool job_resume(Transaction *transaction, int64_t id, const JobDraft *draft);
/* The caller then removes the folder (remains.h). */
bool job_delete(Transaction *transaction, int64_t id);

/* Makes every later job's id greater than `id`. */
void job_reserve_ids(Transaction *transaction, int64_t id);

#endif
