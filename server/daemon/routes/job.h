/* What the routes about one job share. That job is the request's `id`. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_JOB_H
#define LWFR_SERVER_DAEMON_ROUTES_JOB_H

#include "server/daemon/routes/subject.h"

/* Each function that returns false has replied with a problem. */

/* Whether the job exists. */
bool route_find_job(Request *request, JobState *state);

/* Off the loop. The new path of the job's folder, which may not exist yet. NULL if it has replied,
 * as it does if the folder has vanished. */
char *route_find_folder(Request *request);

/* Replies that errno keeps the job's `what` from being read. */
void route_reply_unreadable(Request *request, const char *what);

#endif
