/* What the routes about one study share. That study is the request's `id`. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_STUDY_H
#define LWFR_SERVER_DAEMON_ROUTES_STUDY_H

#include "server/daemon/routes/subject.h"

/* Each function that returns false has replied with a problem. */

/* Whether that study exists. The record's strings are not to be used. */
bool route_find_study(Request *request, int64_t id, StudyRecord *study);

/* Members are checked a slice at a time, so that other requests get their turns in the thread
 * pool. This gives the uv_hrtime at which a slice that begins now is over. */
uint64_t route_slice_end(void);

/* Runs another slice and then `next`, unless the daemon is stopping. */
void route_next_slice(Request *request, Step *slice, Step *next);

#endif
