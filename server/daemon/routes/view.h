/* Jobs and studies as users see them. Any thread may call these. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_VIEW_H
#define LWFR_SERVER_DAEMON_ROUTES_VIEW_H

#include "server/daemon/base/text.h"
#include "server/daemon/jobs/record.h"
#include "server/daemon/service.h"
#include "server/daemon/studies/table.h"

/* Adds it on one line. `details` is NULL to leave them out. */
void view_add_job(Text *text, Service *service, const JobRecord *job, const JobDetails *details);

/* Likewise. `table` is NULL to leave out the rows. */
void view_add_study(Text *text, const Service *service, const StudyRecord *study,
                    const Table *table);

/* Closes a page's list, and gives the id at which the next page begins, or 0. */
void view_end_page(Text *text, int64_t next);

/* New JSON strings. */
json_t *view_job_link(const Service *service, int64_t id);
json_t *view_study_link(const Service *service, int64_t id);

#endif
