/* The folders of deleted jobs. Deleting a job lists it in `pending_removals` in the same write, and
 * it leaves that list only once its folder is gone. So a crash half way leaves neither a job that
 * lacks files nor files that nothing will remove. */
#ifndef LWFR_SERVER_DAEMON_JOBS_REMOVAL_H
#define LWFR_SERVER_DAEMON_JOBS_REMOVAL_H

#include "server/daemon/service.h"

/* From the loop. Removes the listed folders of the jobs from `first` to `last`, off the loop, and
 * calls `done`, unless that is NULL, in a later turn. What cannot be removed is logged. That, and
 * what is left when the service stops, stays listed for the next daemon. */
void removal_begin(Service *service, int64_t first, int64_t last, void (*done)(void *context),
                   void *context);

static inline void removal_begin_all(Service *service, void (*done)(void *context), void *context) {
    removal_begin(service, 1, INT64_MAX, done, context);
}

/* Calls `over`, perhaps at once, when no removal is under way. */
void removal_await_all(Service *service, void (*over)(void *context), void *context);

#endif
