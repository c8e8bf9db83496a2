/* The only code that writes jobs and studies. lifecycle.c has the state diagram. Each function is a
 * part of a write, so that several can be committed as one. */
#ifndef LWFR_SERVER_DAEMON_JOBS_LIFECYCLE_H
#define LWFR_SERVER_DAEMON_JOBS_LIFECYCLE_H

#include "api/job.h"
#include "server/daemon/jobs/study.h"
#include "server/daemon/store/store.h"

enum { JOB_MAX_CRASHES = 3 };

/* What is kept of an accepted job until it is stored. */
typedef struct {
    char *name;
    char *tags, *spec, *evaluated; /* JSON */
    const char *owner;             /* or NULL; not owned */
    JobKey key;                    /* not owned */
    int64_t study;                 /* or 0 */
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

/* The queued job that is to start next, or 0. Within a priority the studies take turns, and all
 * single jobs count as study 0. `last_study` had the last turn. */
int64_t job_first_in_queue(Database *database, int64_t last_study);

/* These return false, and change nothing, if the job is not in the state that they leave. */
bool job_start(Transaction *transaction, int64_t id);
bool job_finish(Transaction *transaction, int64_t id, const JobOutcome *outcome);
bool job_cancel(Transaction *transaction, int64_t id);
/* The draft's labels and owner are not taken. */
bool job_resume(Transaction *transaction, int64_t id, const JobDraft *draft);
/* The caller then removes the folder (removal.h). */
bool job_delete(Transaction *transaction, int64_t id);

/* Completes a job that was stored without `evaluated`. */
void job_set_evaluated(Transaction *transaction, int64_t id, const char *evaluated);

/* What is kept of an accepted study until it is stored. It owns nothing. */
typedef struct {
    const char *name, *description, *owner, *varied, *mesh; /* as in a StudyRecord */
    StudySpec spec;
    JobKey key;
    const JobDraft *members;
    int total;
} StudyDraft;

/* Returns the new study's id. */
int64_t study_submit(Transaction *transaction, const StudyDraft *draft);

void study_cancel(Transaction *transaction, const StudyRecord *study);

/* `drafts` has an entry for each member. Those without a spec are left alone. */
void study_resume(Transaction *transaction, const StudyRecord *study, const JobDraft *drafts);

/* The study must have ended. The caller then removes its members' folders (removal.h). */
void study_delete(Transaction *transaction, const StudyRecord *study);

/* Deletes single jobs, and then whole studies, that ended before that time in milliseconds since
 * 1970. It stops once `most` jobs are gone, which the last study may overshoot, and returns how
 * many are: fewer than `most` means that nothing is left. The caller then removes the folders with
 * removal_begin_all. */
int job_delete_ended(Transaction *transaction, int64_t before, int most);

/* Makes every later job's id greater than `id`. */
void job_reserve_ids(Transaction *transaction, int64_t id);

#endif
