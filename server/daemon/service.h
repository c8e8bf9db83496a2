/* The parts of a running daemon, and which may use which:
 *
 *     routes --> http --> tokens
 *        |                  |
 *        |                  v
 *        +--> checks
 *        |        |
 *        |        v
 *        +--> studies
 *        |        |
 *        |        v
 *        +-----> jobs --> store
 *                 ^
 *        upkeep --+
 *                 |
 *     scheduler --+--> executors
 *
 * One thread runs the loop, and never waits for the disk or computes at length. That is left to
 * the thread pools, to the thread of the store, and to the processes that check jobs. */
#ifndef LWFR_SERVER_DAEMON_SERVICE_H
#define LWFR_SERVER_DAEMON_SERVICE_H

#include "server/daemon/base/thread_pool.h"
#include "server/daemon/executors/subprocess.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/jobs/progress.h"
#include "server/daemon/options.h"
#include "server/daemon/store/store.h"

/* Counted by the HTTP server, on the loop. */
typedef struct {
    int64_t replies[6];  /* by the first digit of the status */
    int64_t connections; /* open now */
} Traffic;

/* Of studies' members. They can take long, so their subprocesses wait apart from the others. */
typedef struct {
    SubprocessQueue queue;
    LIST_HEAD(, TableReply) under_way;
} Comparisons;

typedef struct Service {
    uv_loop_t *loop;
    Options options;
    int64_t started_at; /* seconds since 1970 */
    DataFolder data;
    Store *store;
    Changes changes;
    ProgressBoard progress;
    struct Keyring *keyring;
    struct CheckPool *checks;
    Traffic traffic;
    /* Apart, so that a hundred runs on a file system that hangs take no request's turn. */
    ThreadPool *request_threads, *job_threads;
    struct {
        int count;                   /* under way */
        void (*over)(void *context); /* or NULL */
        void *context;
    } removals;
    bool stopping;
    SubprocessQueue subprocesses;
    Comparisons comparisons;
} Service;

#endif
