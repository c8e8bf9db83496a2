/* Deletes the jobs and studies that ended longer ago than --retention. */
#ifndef LWFR_SERVER_DAEMON_UPKEEP_RETENTION_H
#define LWFR_SERVER_DAEMON_UPKEEP_RETENTION_H

#include "server/daemon/service.h"

typedef struct Retention Retention;

/* NULL if results are kept for ever. The first sweep starts in the loop's next turn. */
Retention *retention_open(Service *service);

/* Calls `closed` in a later turn, once the batch under way is done. */
void retention_close(Retention *retention, void (*closed)(void *context), void *context);

#endif
