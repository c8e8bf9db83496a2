/* What the routes about one study share. That study is the request's `id`. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_STUDY_H
#define LWFR_SERVER_DAEMON_ROUTES_STUDY_H

#include "server/daemon/routes/subject.h"

/* Each function that returns false has replied with a problem. */

/* Whether that study exists. The record's strings are not to be used. */
bool route_find_study(Request *request, int64_t id, StudyRecord *study);

#endif
