/* Whether this service takes a job into its queue. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_ADMISSION_H
#define LWFR_SERVER_DAEMON_ROUTES_ADMISSION_H

#include "api/job.h"
#include "api/json/mistakes.h"
#include "server/daemon/routes/routes.h"

/* Reads a job and holds it against the service's limits. NULL if it has replied with a problem.
 * This can take long. */
LwfrJob *admission_read(Request *request, const Text *text);

/* The same for a decoded job, but it fills in `mistakes`, which is empty, and does not reply. */
LwfrJob *admission_check(const Request *request, json_t *document, LwfrMistakes *mistakes);

/* Lets the body go, since the request may go on to wait for a day. */
void admission_drop_body(Request *request);

/* The `resources` in the body of a request to resume, as a new object. NULL if it has replied. */
json_t *admission_read_resources(Request *request);

/* Puts those in a filled-in job. */
void admission_amend(json_t *spec, json_t *given);

/* Replies with a job's mistakes, which it takes over. */
void admission_refuse(Request *request, LwfrVerdict verdict, json_t *mistakes);
void admission_refuse_as(Request *request, const char *noun, LwfrVerdict verdict, json_t *mistakes);

/* Whether the queue takes that many more. */
bool admission_has_room(const Request *request, Database *database, int jobs);
void admission_reply_full(Request *request, int jobs);

#endif
