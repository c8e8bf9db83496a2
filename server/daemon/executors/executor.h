/* What runs a worker in a folder. An executor knows nothing of the database, and never reads the
 * results. Its functions are called on the loop, and must not block it. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_EXECUTOR_H
#define LWFR_SERVER_DAEMON_EXECUTORS_EXECUTOR_H

#include <stdbool.h>
#include <stdint.h>
#include <uv.h>

#include "server/daemon/options.h"
#include "solver/status.h"

typedef enum {
    TASK_EXITED,      /* the worker is gone, or could not start */
    TASK_INTERRUPTED, /* it went down with an earlier daemon, through no fault of the job */
} TaskEnd;

/* One attempt at one job. */
typedef struct Task {
    int64_t job;
    const char *folder; /* absolute; holds job.json */
    /* The executor calls this exactly once, perhaps before `start` or `adopt` returns. `cause` is
     * for users, such as "the worker exited with status 1". */
    void (*ended)(struct Task *task, TaskEnd end, const char *cause);
    void *context; /* the caller's */
    void *handle;  /* the executor's */
} Task;

typedef struct ExecutorType {
    const char *name;
    /* Returns the `self` of the other functions, or NULL. `worker` is the path of lwfr. */
    void *(*open)(uv_loop_t *loop, const Options *options, const char *worker, LwfrError *error);
    /* Runs `lwfr run FOLDER/job.json --out FOLDER --resume`, with the options' limits. */
    void (*start)(void *self, Task *task);
    /* Takes over a task that an earlier daemon may have started. */
    void (*adopt)(void *self, Task *task);
    /* Makes a task end soon, gently at first. */
    void (*stop)(void *self, Task *task);
    /* Ends a task at once. */
    void (*kill)(void *self, Task *task);
    /* Every task has ended. */
    void (*close)(void *self);
} ExecutorType;

extern const ExecutorType executor_local;

#define EXECUTOR_NAMES "local"

/* NULL if there is none of that name. */
const ExecutorType *executor_named(const char *name);

/* The new path of lwfr, which lies beside this program; or NULL. */
char *executor_find_worker(LwfrError *error);

#endif
