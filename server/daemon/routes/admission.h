/* Whether this service takes a job into its queue. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_ADMISSION_H
#define LWFR_SERVER_DAEMON_ROUTES_ADMISSION_H

#include "api/job.h"
#include "server/daemon/routes/routes.h"

/* Reads a job and holds it against the service's limits. NULL if it has replied with a problem.
 * This can take long. */
LwfrJob *admission_read(Request *request, const Text *text);

/* Replies with a job's mistakes, which it takes over. */
void admission_refuse(Request *request, LwfrVerdict verdict, json_t *mistakes);

bool admission_queue_is_full(const Request *request, Database *database);
void admission_reply_full(Request *request);

#endif
