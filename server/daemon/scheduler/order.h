/* Which queued job is next. The highest priority goes first. Within it, the owner whose last start
 * is the longest ago; within that owner's jobs, the studies take turns, and all single jobs count
 * as one study; and within that, the oldest job. */
#ifndef LWFR_SERVER_DAEMON_SCHEDULER_ORDER_H
#define LWFR_SERVER_DAEMON_SCHEDULER_ORDER_H

#include <jansson.h>

#include "server/daemon/store/database.h"

/* Starts as {0}. */
typedef struct {
    json_t *owners; /* by name: the number of the owner's last start, and its study */
    int64_t starts;
} Turns;

/* The next of the jobs that would write no more than `free_bytes`, or 0. It costs a look-up in an
 * index for each owner who has jobs of that priority. */
int64_t order_next(const Turns *turns, Database *database, int64_t free_bytes);

/* `owner` may be NULL, and `study` 0. */
void order_note_start(Turns *turns, const char *owner, int64_t study);

void order_clear(Turns *turns);

#endif
