/* Threads for work that waits for a disk or computes at length. A network file system can hang for
 * hours, and would soon hold all threads of a fixed pool such as libuv's. Here slow work makes way
 * for a new thread, and holds up only the work of its own group. Call these on the loop. */
#ifndef LWFR_SERVER_DAEMON_BASE_THREAD_POOL_H
#define LWFR_SERVER_DAEMON_BASE_THREAD_POOL_H

#include <uv.h>

#include "server/daemon/base/fair_queue.h"

typedef struct ThreadPool ThreadPool;

typedef struct Work {
    void (*run)(void *context);  /* on a thread */
    void (*done)(void *context); /* then on the loop */
    void *context;

    FairItem item;
    STAILQ_ENTRY(Work) link;
} Work;

ThreadPool *thread_pool_open(uv_loop_t *loop);

/* Work that would wait for the same thing should name the same `group`. */
void thread_pool_run(ThreadPool *pool, Work *work, const char *group);

/* Whether the group has all the threads that it may have, and none has returned for seconds. */
bool thread_pool_is_stuck(const ThreadPool *pool, const char *group);

/* All work must be done. The loop must run once more to finish the closing. */
void thread_pool_close(ThreadPool *pool);

#endif
