/* What runs a worker in a folder. An executor knows nothing of the database, and never reads the
 * results. Its functions are called on the loop, and must not block it. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_EXECUTOR_H
#define LWFR_SERVER_DAEMON_EXECUTORS_EXECUTOR_H

#include <stdbool.h>
#include <stdint.h>
#include <uv.h>

#include "server/daemon/base/words.h"
#include "server/daemon/jobs/progress.h"
#include "server/daemon/options.h"
#include "solver/status.h"

/* A success or failure that the worker has written down stands, however its task ends. */
typedef enum {
    TASK_EXITED,        /* the worker is gone, or could not start */
    TASK_INTERRUPTED,   /* through no fault of the job, as when it went down with a daemon */
    TASK_EVICTED,       /* by somebody else, which counts as a crash even after a checkpoint */
    TASK_REFUSED,       /* it can never start as it is */
    TASK_OUT_OF_MEMORY, /* it was killed for that */
} TaskEnd;

typedef struct {
    int ranks, threads;
    double memory_bytes; /* the estimate, for all ranks together */
    double wall_seconds; /* or 0 */
} TaskNeeds;

/* One attempt at one job. */
typedef struct Task {
    int64_t job;
    int attempt;
    const char *folder; /* absolute; holds job.json */
    TaskNeeds needs;    /* for `start` alone */
    /* The executor calls this exactly once, perhaps before `start` or `adopt` returns. `cause` is
     * for users, such as "the worker exited with status 1". */
    void (*ended)(struct Task *task, TaskEnd end, const char *cause);
    void *context; /* the caller's */
    void *handle;  /* the executor's */
    /* The executor keeps a sentence here for as long as the worker may be silent with reason. */
    Waiting waiting;
} Task;

typedef struct ExecutorType {
    const char *name;
    /* Its workers are on other machines, and are seen through a network file system. */
    bool is_remote;
    /* What has to be on the PATH to start several ranks, or NULL. */
    const char *rank_launcher;
    /* Returns the `self` of the other functions, or NULL. `worker` is the path of lwfr. */
    void *(*open)(uv_loop_t *loop, const Options *options, const char *worker, LwfrError *error);
    /* Runs the command of executor_add_worker. */
    void (*start)(void *self, Task *task);
    /* Takes over a task that an earlier daemon may have started. */
    void (*adopt)(void *self, Task *task);
    /* Makes a task end soon, gently at first. */
    void (*stop)(void *self, Task *task);
    /* Ends a task as fast as it can be done. */
    void (*kill)(void *self, Task *task);
    /* Lets a task go on for the next daemon to adopt, and never calls its `ended`. NULL if tasks
     * cannot outlive the daemon. */
    void (*leave)(void *self, Task *task);
    /* Every task has ended or was left. */
    void (*close)(void *self);
} ExecutorType;

extern const ExecutorType executor_local, executor_slurm;

#define EXECUTOR_NAMES "local, slurm"

/* NULL if there is none of that name. */
const ExecutorType *executor_named(const char *name);

/* The new path of lwfr, which lies beside this program; or NULL. */
char *executor_find_worker(LwfrError *error);

/* Says what is missing, if jobs of several ranks cannot run. It waits for the disk. */
LwfrStatus executor_check_ranks(const ExecutorType *type, LwfrError *error);

/* Adds `lwfr run FOLDER/job.json --out FOLDER --resume` with the options' limits, or the same for
 * lwfr-mpi if there are several ranks. */
void executor_add_worker(Words *command, const char *worker, const Options *options,
                         const char *folder, int ranks);

#endif
