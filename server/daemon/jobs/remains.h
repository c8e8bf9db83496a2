/* The folders of deleted jobs. Deleting a job lists it in `job_remains` in the same write, and it
 * leaves that list only once its folder is gone. So a crash half way leaves neither a job that
 * lacks files nor files that nothing will remove. */
#ifndef LWFR_SERVER_DAEMON_JOBS_REMAINS_H
#define LWFR_SERVER_DAEMON_JOBS_REMAINS_H

#include "server/daemon/service.h"

/* The least id above `after` that is listed, or 0. */
int64_t remains_next(Database *database, int64_t after);

/* From the loop. Removes the folder off the loop, and calls `done` in a later turn. What cannot be
 * removed is logged, and stays listed for the next daemon. */
void remains_remove(Service *service, int64_t job, void (*done)(void *context), void *context);

#endif
