/* The daemon's checkers. Reading a job samples its formulas, which can take seconds and cannot be
 * interrupted, so it is done in child processes: those can be timed, made nicer and killed.
 *
 * Owners take turns. A check that proves slow goes on at a low priority, and makes way for the next
 * in another process. Everything here runs on the loop. */
#ifndef LWFR_SERVER_DAEMON_CHECKS_POOL_H
#define LWFR_SERVER_DAEMON_CHECKS_POOL_H

#include <uv.h>

#include "server/daemon/base/fair_queue.h"
#include "server/daemon/base/text.h"

typedef struct CheckPool CheckPool;

typedef enum {
    CHECK_ANSWERED,
    CHECK_TOO_LONG,
    CHECK_LOST, /* it was cancelled, or its process died or could not start */
} CheckEnd;

typedef struct {
    Text message; /* the question, which is taken over; then the answer, for the caller to free */
    int64_t cpu_seconds;
    /* Both come in a later turn of the loop. */
    void (*slowed)(void *context); /* at most once */
    void (*done)(void *context, CheckEnd end);
    void *context;

    FairItem item;
    struct Checker *checker;
} Check;

CheckPool *check_pool_open(uv_loop_t *loop);

/* `owner` is empty on an open service. */
void check_pool_run(CheckPool *pool, Check *check, const char *owner);

/* Of a check that has slowed, and is not done. */
void check_pool_cancel(Check *check);

/* All checks must be done. The loop then runs until the checkers have exited. */
void check_pool_close(CheckPool *pool);

#endif
