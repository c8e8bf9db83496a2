/*     begin --> PREPARING --> EXECUTING --> COLLECTING --> RECORDING --> over
 *                   |            ^                            ^
 *                   |         adopted                         |
 *                   +------- failed or interrupted -----------+
 *
 * Each phase has one step, which runs off the loop. At most one is under way (`busy`), and it has
 * `report` and `blocked` to itself. A step that is blocked, by a lock on the folder or a failed
 * write, is tried again at the next tick. If the run is interrupted by then, it gives up and leaves
 * the job `running`, for the next daemon to adopt. */
#include "server/daemon/scheduler/run.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/scheduler/report.h"

enum { TICK_MILLISECONDS = 200, RETRY_WRITE_MILLISECONDS = 2000 };

typedef enum { PREPARING, EXECUTING, COLLECTING, RECORDING } Phase;

struct Run {
    RunPlan plan;
    char *folder;
    Task task;
    Phase phase;
    bool busy, blocked, interrupted, told_of_lock;
    bool blameless; /* a worker that left no verdict is run again */
    char cause[LWFR_MESSAGE_SIZE];
    Report report;
    uv_timer_t tick;
    uv_work_t work;
};

static void proceed(Run *run);

static const ExecutorType *executor_of(const Run *run) {
    return run->plan.service->options.executor;
}

static void enter(Run *run, Phase phase) {
    run->phase = phase;
    proceed(run);
}

static void on_closed(uv_handle_t *handle) {
    Run *run = handle->data;
    progress_remove(&run->plan.service->progress, run->plan.job);
    run->plan.over(run->plan.context);
    report_clear(&run->report);
    free(run->folder);
    free(run);
}

static void end(Run *run) {
    run->busy = true;
    uv_close((uv_handle_t *)&run->tick, on_closed);
}

/* Returns whether the step that just ran did its work. */
static bool leave_step(Run *run) {
    run->busy = false;
    if (!run->blocked) {
        return true;
    }
    if (run->interrupted) {
        end(run);
    } else if (run->phase != RECORDING && !run->told_of_lock) {
        log_line("job %" PRId64 " waits for a process to let go of %s", run->plan.job, run->folder);
        run->told_of_lock = true;
    }
    return false;
}

static void prepare(uv_work_t *work) {
    Run *run = work->data;
    Store *store = run->plan.service->store;
    Database *database = store_read_begin(store);
    const char *stored = job_read_spec(database, run->plan.job);
    char *spec = memory_format("%s", stored != NULL ? stored : "");
    LwfrError error;
    if (store_read_end(store, database, &error) != LWFR_OK ||
        folder_prepare(run->folder, spec, &run->blocked, &error) != LWFR_OK) {
        report_failure(&run->report, lwfr_status_name(error.status), error.message);
    }
    free(spec);
}

static void on_prepared(uv_work_t *work, int status) {
    (void)status;
    Run *run = work->data;
    if (!leave_step(run)) {
        return;
    }
    if (run->report.has_verdict || run->interrupted) {
        enter(run, RECORDING);
    } else {
        run->phase = EXECUTING;
        executor_of(run)->start(run->plan.executor, &run->task);
    }
}

static void watch(uv_work_t *work) {
    Run *run = work->data;
    report_update(&run->report, run->folder);
}

static void on_watched(uv_work_t *work, int status) {
    (void)status;
    Run *run = work->data;
    leave_step(run);
    progress_set(&run->plan.service->progress, run->plan.job, &run->report.progress);
    if (run->phase != EXECUTING) {
        proceed(run);
    }
}

static void on_task_ended(Task *task, TaskEnd how, const char *cause) {
    Run *run = task->context;
    run->blameless = run->interrupted || how == TASK_INTERRUPTED;
    snprintf(run->cause, sizeof run->cause, "%s", cause);
    enter(run, COLLECTING);
}

/* The worker of a daemon that was killed may still be on its way out, or even finish the job. */
static void collect(uv_work_t *work) {
    Run *run = work->data;
    run->blocked = folder_is_locked(run->folder);
    if (run->blocked) {
        return;
    }
    report_complete(&run->report, run->folder);
    if (!run->report.has_verdict && !run->blameless) {
        report_lost_worker(&run->report, run->folder, run->cause);
    }
}

static void on_collected(uv_work_t *work, int status) {
    (void)status;
    Run *run = work->data;
    if (leave_step(run)) {
        enter(run, RECORDING);
    }
}

static void record(Transaction *transaction, void *context) {
    const Run *run = context;
    if (run->report.has_verdict) {
        JobOutcome outcome = report_outcome(&run->report);
        job_finish(transaction, run->plan.job, &outcome);
    } else {
        job_requeue(transaction, run->plan.job);
    }
}

static void on_recorded(void *context, const LwfrError *failure) {
    Run *run = context;
    run->blocked = failure != NULL;
    uv_timer_set_repeat(&run->tick, RETRY_WRITE_MILLISECONDS);
    if (leave_step(run)) {
        end(run);
    }
}

static void proceed(Run *run) {
    if (run->busy) {
        return;
    }
    run->busy = true;
    run->blocked = false;
    Service *service = run->plan.service;
    switch (run->phase) {
    case PREPARING:
        uv_queue_work(service->loop, &run->work, prepare, on_prepared);
        break;
    case EXECUTING:
        uv_queue_work(service->loop, &run->work, watch, on_watched);
        break;
    case COLLECTING:
        uv_queue_work(service->loop, &run->work, collect, on_collected);
        break;
    case RECORDING:
        store_write(service->store, record, on_recorded, run);
        break;
    }
}

static void on_tick(uv_timer_t *handle) {
    proceed(handle->data);
}

Run *run_begin(RunPlan plan) {
    Run *run = memory_allocate(sizeof *run);
    char *folder = folder_path(&plan.service->data, plan.job);
    *run = (Run){
        .plan = plan,
        .folder = folder,
        .task = {.job = plan.job, .folder = folder, .ended = on_task_ended, .context = run},
        .report = REPORT_EMPTY,
        .tick.data = run,
        .work.data = run,
    };
    uv_timer_init(plan.service->loop, &run->tick);
    uv_timer_start(&run->tick, on_tick, TICK_MILLISECONDS, TICK_MILLISECONDS);
    if (plan.adopted) {
        run->phase = EXECUTING;
        executor_of(run)->adopt(plan.executor, &run->task);
    } else {
        enter(run, PREPARING);
    }
    return run;
}

void run_interrupt(Run *run) {
    run->interrupted = true;
    if (run->phase == EXECUTING) {
        executor_of(run)->stop(run->plan.executor, &run->task);
    }
}
