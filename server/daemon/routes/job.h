/* What the routes about one job share. That job is the request's `id`. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_JOB_H
#define LWFR_SERVER_DAEMON_ROUTES_JOB_H

#include "server/daemon/jobs/record.h"
#include "server/daemon/routes/storage.h"

/* Each function that returns false has replied with a problem. */

/* Replies that there is no such job. */
void route_reply_no_job(Request *request);

/* Whether the job exists. */
bool route_find_job(Request *request, JobState *state);

/* The new path of the job's folder, which may not exist yet. NULL if it has replied. */
char *route_find_folder(Request *request);

/* Replies that errno keeps the job's `what` from being read. */
void route_reply_unreadable(Request *request, const char *what);

/* Part of the state of a request that replies with the job. */
typedef struct {
    double seconds;
    unsigned status;
    Listener listener;
    char *evaluated; /* of an older job, on its way to the database */
} JobReply;

/* Reads `wait` from the query. A `status` of 201 adds a Location. */
bool route_prepare_job_reply(Request *request, JobReply *reply, unsigned status);

/* A step that replies with the job, once it has ended or the wait is over. The request's state
 * must begin with a JobReply. */
Step route_reply_job;

#endif
