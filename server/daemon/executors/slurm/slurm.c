/* Workers as jobs of a Slurm cluster. This is the loop's side: it holds the tasks, and sends them
 * all through one poll (poll.h) after another. */
#include <stdlib.h>
#include <sys/param.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/executors/precompiler.h"
#include "server/daemon/executors/slurm/poll.h"

/* The controller serves a whole cluster, so the pause grows for as long as we ask nothing of it. */
enum { SHORTEST_PAUSE_MILLISECONDS = 400, LONGEST_PAUSE_MILLISECONDS = 10000 };

typedef struct {
    SlurmClient client;
    Precompiler *precompiler; /* which new tasks pass first */
    Batches batches;          /* a poll under way has this list to itself */
    Batches arrivals;         /* for the next poll */
    bool busy, closed, unreachable;
    uint64_t pause;
    PollResult result;
    uv_timer_t timer;
    uv_work_t work;
} Slurm;

static void on_precompiled(void *self, Task *task);

static void *slurm_open(uv_loop_t *loop, const Options *options, const char *worker,
                        LwfrError *error) {
    Slurm *slurm = memory_allocate(sizeof *slurm);
    if (slurm_client_open(&slurm->client, options, worker, error) != LWFR_OK) {
        slurm_client_close(&slurm->client);
        free(slurm);
        return NULL;
    }
    slurm->precompiler = precompiler_open(loop, worker, on_precompiled, slurm);
    TAILQ_INIT(&slurm->batches);
    TAILQ_INIT(&slurm->arrivals);
    slurm->timer.data = slurm;
    slurm->work.data = slurm;
    uv_timer_init(loop, &slurm->timer);
    return slurm;
}

/* Tells each task its news, and drops those that are over or were left. */
static void report(Slurm *slurm) {
    Batch *next = NULL;
    for (Batch *batch = TAILQ_FIRST(&slurm->batches); batch != NULL; batch = next) {
        next = TAILQ_NEXT(batch, link);
        Task *task = batch->task;
        if (task != NULL && batch->stage != BATCH_OVER) {
            task->waiting = batch->waiting;
            continue;
        }
        TAILQ_REMOVE(&slurm->batches, batch, link);
        if (task != NULL) {
            task->waiting = (Waiting){0};
            task->ended(task, batch->end, batch->cause);
        }
        batch_destroy(batch);
    }
}

static void on_closed(uv_handle_t *handle) {
    Slurm *slurm = handle->data;
    TAILQ_CONCAT(&slurm->batches, &slurm->arrivals, link);
    report(slurm);
    slurm_client_close(&slurm->client);
    free(slurm);
}

static void log_reach(Slurm *slurm) {
    if (slurm->result.reached && slurm->unreachable) {
        log_line("Slurm answers again");
    } else if (!slurm->result.reached && !slurm->unreachable) {
        log_line("Slurm cannot be reached, so its jobs wait: %s", slurm->result.trouble.message);
    }
    slurm->unreachable = !slurm->result.reached;
}

static void on_timer(uv_timer_t *handle);

static void on_poll_over(uv_work_t *work, int status) {
    (void)status;
    Slurm *slurm = work->data;
    slurm->busy = false;
    if (slurm->closed) {
        uv_close((uv_handle_t *)&slurm->timer, on_closed);
        return;
    }
    log_reach(slurm);
    report(slurm);
    if (slurm->result.acted) {
        slurm->pause = SHORTEST_PAUSE_MILLISECONDS;
    }
    if (!TAILQ_EMPTY(&slurm->batches) || !TAILQ_EMPTY(&slurm->arrivals)) {
        uv_timer_start(&slurm->timer, on_timer, slurm->pause, 0);
    }
    slurm->pause = MIN(slurm->pause + slurm->pause / 5, LONGEST_PAUSE_MILLISECONDS);
}

static void run_poll(uv_work_t *work) {
    Slurm *slurm = work->data;
    slurm->result = slurm_poll(&slurm->client, &slurm->batches);
}

static void on_timer(uv_timer_t *handle) {
    Slurm *slurm = handle->data;
    slurm->busy = true;
    TAILQ_CONCAT(&slurm->batches, &slurm->arrivals, link);
    uv_queue_work(handle->loop, &slurm->work, run_poll, on_poll_over);
}

static void poll_soon(Slurm *slurm) {
    slurm->pause = SHORTEST_PAUSE_MILLISECONDS;
    bool is_due = uv_is_active((uv_handle_t *)&slurm->timer) &&
                  uv_timer_get_due_in(&slurm->timer) <= slurm->pause;
    if (!slurm->busy && !is_due) {
        uv_timer_start(&slurm->timer, on_timer, 0, 0);
    }
}

static void take(Slurm *slurm, Task *task, bool adopted) {
    Batch *batch = batch_create(task, adopted);
    task->handle = batch;
    task->waiting = adopted ? (Waiting){"It is being looked up in Slurm."}
                            : (Waiting){"It is about to be handed to Slurm."};
    TAILQ_INSERT_TAIL(&slurm->arrivals, batch, link);
    poll_soon(slurm);
}

static void on_precompiled(void *self, Task *task) {
    take(self, task, false);
}

static void slurm_start(void *self, Task *task) {
    const Slurm *slurm = self;
    task->waiting = (Waiting){"It is about to be handed to Slurm."};
    precompiler_add(slurm->precompiler, task);
}

static void slurm_adopt(void *self, Task *task) {
    take(self, task, true);
}

static void slurm_stop(void *self, Task *task) {
    Slurm *slurm = self;
    if (precompiler_drop(slurm->precompiler, task)) {
        take(slurm, task, false);
    }
    Batch *batch = task->handle;
    batch->unwanted = true;
    poll_soon(slurm);
}

static void slurm_leave(void *self, Task *task) {
    const Slurm *slurm = self;
    if (!precompiler_drop(slurm->precompiler, task)) {
        Batch *batch = task->handle;
        batch->task = NULL;
    }
}

static void slurm_close(void *self) {
    Slurm *slurm = self;
    precompiler_close(slurm->precompiler);
    slurm->closed = true;
    slurm->client.give_up = true;
    if (!slurm->busy) {
        uv_close((uv_handle_t *)&slurm->timer, on_closed);
    }
}

const ExecutorType executor_slurm = {
    .name = "slurm",
    .is_remote = true,
    .open = slurm_open,
    .start = slurm_start,
    .adopt = slurm_adopt,
    .stop = slurm_stop,
    .kill = slurm_stop,
    .leave = slurm_leave,
    .close = slurm_close,
};
