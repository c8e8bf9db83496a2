/* The only code that writes jobs and studies. lifecycle.c has the state diagram. Each function is a
 * part of a write, so that several can be committed as one. */
#ifndef LWFR_SERVER_DAEMON_JOBS_LIFECYCLE_H
#define LWFR_SERVER_DAEMON_JOBS_LIFECYCLE_H

#include "api/job.h"
#include "server/daemon/jobs/study.h"
#include "server/daemon/store/store.h"

enum { JOB_MAX_CRASHES = 3 };

/* An accepted job until it is stored. It owns nothing. */
typedef struct {
    int64_t id; /* if it is to be resumed */
    const char *name;
    const char *tags, *spec, *evaluated; /* JSON */
    int priority, cores;
    double output_bytes;
    LwfrFrameName from; /* as start_frame_name gives it */
} JobDraft;

typedef struct {
    const char *owner; /* or NULL */
    JobKey key;
} Submitter;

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
int64_t job_submit(Transaction *transaction, const JobDraft *draft, Submitter submitter);

/* These return false, and change nothing, if the job is not in the state that they leave. */
bool job_start(Transaction *transaction, int64_t id);
bool job_finish(Transaction *transaction, int64_t id, const JobOutcome *outcome);
bool job_cancel(Transaction *transaction, int64_t id);
/* The draft's labels are not taken. */
bool job_resume(Transaction *transaction, const JobDraft *draft);
/* The caller then removes the folder (removal.h). */
bool job_delete(Transaction *transaction, int64_t id);

/* `labels` is a JSON object with any of name, description, tags and priority. */
void job_relabel(Transaction *transaction, int64_t id, const char *labels);

/* Completes a job that was stored without `evaluated`. */
void job_set_evaluated(Transaction *transaction, int64_t id, const char *evaluated);

/* An accepted study, likewise. */
typedef struct {
    const char *name, *description, *varied, *mesh; /* as in a StudyRecord */
    StudySpec spec;
    JobDraft *members;
    int total;
} StudyDraft;

/* Returns the new study's id. */
int64_t study_submit(Transaction *transaction, const StudyDraft *draft, Submitter submitter);

void study_cancel(Transaction *transaction, const StudyRecord *study);

void study_resume(Transaction *transaction, const JobDraft *members, int count);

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
