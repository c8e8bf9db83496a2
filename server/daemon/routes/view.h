/* A job as users see it. Any thread may call these. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_VIEW_H
#define LWFR_SERVER_DAEMON_ROUTES_VIEW_H

#include "server/daemon/base/text.h"
#include "server/daemon/jobs/record.h"
#include "server/daemon/service.h"

/* Adds it on one line. `spec` is JSON, or NULL to leave it out. */
void view_add_job(Text *text, Service *service, const JobRecord *job, const char *spec);

/* A new JSON string. */
json_t *view_job_link(const Service *service, int64_t id);

#endif
