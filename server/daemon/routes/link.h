/* Every URL in a reply is made here. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_LINK_H
#define LWFR_SERVER_DAEMON_ROUTES_LINK_H

#include <jansson.h>

#include "server/daemon/base/text.h"
#include "server/daemon/service.h"

/* The URL, as a new JSON string, at which a client reaches a path such as "/v1/jobs/1". */
json_t *link_to(const Service *service, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Adds that of a job, which needs no escaping. */
void link_add_job(Text *text, const Service *service, int64_t id);

#endif
