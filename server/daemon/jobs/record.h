/* Reading stored jobs. */
#ifndef LWFR_SERVER_DAEMON_JOBS_RECORD_H
#define LWFR_SERVER_DAEMON_JOBS_RECORD_H

#include "api/event.h"
#include "server/daemon/store/database.h"

typedef enum {
    JOB_QUEUED,
    JOB_RUNNING,
    JOB_SUCCEEDED,
    JOB_FAILED,
    JOB_CANCELLED,
    JOB_STATE_COUNT
} JobState;

extern const char *const job_state_names[JOB_STATE_COUNT];

/* JOB_STATE_COUNT if there is none of that name. */
JobState job_state_named(const char *name);

static inline bool job_state_is_final(JobState state) {
    return state != JOB_QUEUED && state != JOB_RUNNING;
}

static inline bool job_state_is_resumable(JobState state) {
    return state == JOB_FAILED || state == JOB_CANCELLED;
}

/* Its strings last until the next job is read or the transaction ends. */
typedef struct {
    int64_t id;
    const char *name;
    const char *tags;  /* JSON */
    const char *owner; /* or NULL */
    int64_t study;     /* or 0 */
    JobState state;
    int attempt, priority, cores;
    double output_bytes; /* its estimate, or 0 for a job of release 1 */
    int crashes;         /* workers lost since it was submitted or resumed */
    bool cancelling;     /* running, but asked to stop */
    int64_t events_read; /* the bytes of events.jsonl that earlier attempts wrote */
    int64_t created_at, started_at, finished_at; /* milliseconds since 1970, or 0 */
    LwfrProgress progress;                       /* when it last ran */
    const char *error_code, *error_message;      /* or NULL */
    const char *summary;                         /* JSON, or NULL */
} JobRecord;

/* What a job has yet to write, by its estimate. */
static inline double job_bytes_to_write(double output_bytes, double fraction) {
    return output_bytes * (1 - fraction);
}

/* False if there is no such job. */
bool job_read(Database *database, int64_t id, JobRecord *job);

/* The job as the worker gets it, without later labels, as JSON; NULL if there is no such job. */
const char *job_read_spec(Database *database, int64_t id);

/* What users see of a job only when they ask for it alone. Both are JSON. */
typedef struct {
    const char *spec;
    const char *evaluated; /* NULL until an older job has been evaluated */
} JobDetails;

/* False if there is no such job. */
bool job_read_details(Database *database, int64_t id, JobDetails *details);

/* What makes a submission safe to repeat. */
typedef struct {
    const char *key; /* or NULL */
    const char *body_hash;
} JobKey;

/* The job or study that `owner`, which may be NULL, submitted with that key; or 0. */
typedef int64_t KeyFinder(Database *database, const char *owner, JobKey key, bool *same_body);
KeyFinder job_with_key, study_with_key;

/* How many jobs are in that state, or queued by that owner. Each is one look-up by key. */
int64_t job_count(Database *database, JobState state);
int64_t job_count_queued_by(Database *database, const char *owner);

#endif
