/* What the routes about one study share. That study is the request's `id`. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_STUDY_H
#define LWFR_SERVER_DAEMON_ROUTES_STUDY_H

#include "server/daemon/jobs/study.h"
#include "server/daemon/routes/storage.h"

/* Each function that returns false has replied with a problem. */

void route_reply_no_study(Request *request, int64_t id);

/* Whether that study exists. The record's strings are not to be used. */
bool route_find_study(Request *request, int64_t id, StudyRecord *study);

/* Part of the state of a request that replies with the study. */
typedef struct {
    double seconds; /* still to wait */
    uint64_t slept_at;
    unsigned status;
    bool with_rows, as_csv;
    Listener listener;
} StudyReply;

/* Reads `wait` and `rows` from the query. A `status` of 201 adds a Location. */
bool route_prepare_study_reply(Request *request, StudyReply *reply, unsigned status);

/* A step that replies with the study, once it has ended or the wait is over. The request's state
 * must begin with a StudyReply. */
Step route_reply_study;

/* Members are checked a slice at a time, so that other requests get their turns in the thread
 * pool. This gives the uv_hrtime at which a slice that begins now is over. */
uint64_t route_slice_end(void);

/* Runs another slice and then `next`, unless the daemon is stopping. */
void route_next_slice(Request *request, Step *slice, Step *next);

#endif
