/* The limits on queued jobs: the service's, and each user's. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_QUOTA_H
#define LWFR_SERVER_DAEMON_ROUTES_QUOTA_H

#include "server/daemon/routes/routes.h"

typedef enum { QUOTA_MET, QUOTA_QUEUE_FULL, QUOTA_OWN_QUEUE_FULL } Quota;

/* Whether the queue takes that many more from this request. */
Quota quota_check(const Request *request, Database *database, int jobs);

/* Replies with 429. */
void quota_refuse(Request *request, Quota quota, int jobs);

#endif
