/* What the routes about one job and those about one study share. Their subject is the request's
 * `id`: a study under /v1/studies, and a job elsewhere. Each function that returns false has
 * replied with a problem. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_SUBJECT_H
#define LWFR_SERVER_DAEMON_ROUTES_SUBJECT_H

#include "server/daemon/jobs/study.h"
#include "server/daemon/routes/check.h"
#include "server/daemon/routes/storage.h"

/* Its strings last as those of the record do. */
typedef struct {
    bool is_study;
    const char *owner; /* or NULL */
    JobState state;
    int64_t first_job, last_job;
    int resumable;     /* how many of those have failed or were cancelled */
    StudyRecord study; /* if it is one */
} Subject;

bool subject_is_study(const Request *request);

/* "job" or "study". */
const char *subject_noun(const Request *request);

/* Does not reply. False if there is none. */
bool subject_read(const Request *request, Database *database, Subject *subject);

void subject_reply_missing(Request *request, const char *noun, int64_t id);

/* Ends a read that looked for that job or study. */
bool subject_end_read(Request *request, Database *database, bool found, const char *noun,
                      int64_t id);

/* The beginning of the state of a request that replies with its subject. */
typedef struct {
    Step *reply_now;
    unsigned status;
    bool with_rows;
    double seconds; /* still to wait */
    uint64_t slept_at;
    Listener listener;
    struct TableReply *table; /* while a study's table is being made */
    RouteCheck check;
} SubjectReply;

/* request_keep for such a state. */
void *subject_keep(Request *request, size_t size);

/* Reads `wait` and `rows` from the query. A `status` of 201 adds a Location. */
bool subject_prepare_reply(Request *request, SubjectReply *reply, unsigned status);

/* Runs `reply_now` once the subject has ended or the wait is over. */
Step subject_reply;

/* What `reply_now` is at first: job.c and study.c have them. */
Step route_reply_job_now, route_reply_study_now;

/* For those two. Takes over the text. */
void subject_reply_json(Request *request, Text *text);

#endif
