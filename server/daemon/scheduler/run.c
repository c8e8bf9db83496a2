/*     begin --> PREPARING --> EXECUTING --> COLLECTING --> RECORDING --> over
 *                   |            ^                            ^
 *                   |         adopted                         |
 *                   +--- ended, interrupted or cancelled -----+
 *
 * Each phase has one step, which runs off the loop. At most one is under way (`busy`), and it has
 * `report` and `blocked` to itself. A step that is blocked, by a lock on the folder or a failed
 * write, is tried again at the next tick. If the run is interrupted by then, it gives up and leaves
 * the job `running`, for the next daemon to adopt. So does a run whose worker can outlive the
 * daemon, by way of LEAVING. */
#include "server/daemon/scheduler/run.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/jobs/start_frame.h"
#include "server/daemon/scheduler/report.h"

enum { TICK_MILLISECONDS = 200, RETRY_WRITE_MILLISECONDS = 2000 };

/* Each look at a remote worker's folder goes over the network. And NFS keeps what it knows of a
 * file for up to a minute (acregmax, acdirmax), so a beat may show that much later. */
enum { REMOTE_TICK_MILLISECONDS = 1000, REMOTE_LAG_SECONDS = 60 };

typedef enum { PREPARING, EXECUTING, COLLECTING, RECORDING, LEAVING } Phase;

struct Run {
    RunPlan plan;
    char *folder;
    Task task;
    Phase phase;
    bool busy, blocked, interrupted, cancelled, told_of_lock;
    bool blameless; /* a worker that left no verdict has not crashed */
    TaskEnd task_end;
    int64_t heartbeat;
    uint64_t heard_at; /* by the loop's clock, since the folder's may be another machine's */
    bool killed;       /* for its silence */
    char cause[LWFR_MESSAGE_SIZE];
    Report report;
    uv_timer_t tick;
    Work work;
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

/* Shows how far the job has come. Returns for how many seconds the worker has been silent. */
static int64_t show_progress(Run *run) {
    Service *service = run->plan.service;
    uint64_t now = uv_now(service->loop);
    if (run->heartbeat != run->report.heartbeat || *run->task.waiting.text != '\0') {
        run->heartbeat = run->report.heartbeat;
        run->heard_at = now;
    }
    int64_t silence = (int64_t)(now - run->heard_at) / 1000;
    silence -= executor_of(run)->is_remote ? REMOTE_LAG_SECONDS : 0;
    Condition condition = {silence >= service->options.stall_seconds, run->task.waiting};
    if (run->report.compiling && *condition.waiting.text == '\0') {
        condition.waiting = (Waiting){"It is compiling its kernel."};
    }
    progress_set(&service->progress, run->plan.job, &run->report.progress, &condition);
    return silence;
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

/* A job that cannot be read gets one worker, which then says why. */
static TaskNeeds needs_of(const Run *run, const char *spec) {
    TaskNeeds needs = {.ranks = 1, .threads = 1};
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    StartFrameContext context = {run->plan.service->data.jobs, run->plan.job};
    LwfrReading reading = start_frame_reading(&context);
    reading.is_stored = true;
    if (lwfr_job_read_with(spec, strlen(spec), &reading, &job, &mistakes) == LWFR_JOB_ACCEPTED) {
        needs = (TaskNeeds){.ranks = job->ranks,
                            .threads = job->threads,
                            .memory_bytes = job->estimate.memory_bytes,
                            .wall_seconds = lwfr_job_wall_seconds(job)};
        lwfr_job_destroy(job);
    }
    json_decref(mistakes);
    return needs;
}

/* Its submission has done this, unless the job was quicker or the daemon was killed. */
static LwfrStatus keep_start_frame(const Run *run, const char *spec, LwfrError *error) {
    json_t *document = json_loads(spec, 0, NULL);
    LwfrFrameName name = start_frame_name(document);
    json_decref(document);
    return start_frame_keep(run->plan.service->data.jobs, run->plan.job, name, error);
}

static void prepare(void *context) {
    Run *run = context;
    Store *store = run->plan.service->store;
    Database *database = store_read_begin(store);
    const char *stored = job_read_spec(database, run->plan.job);
    char *spec = memory_format("%s", stored != NULL ? stored : "");
    LwfrError error;
    if (store_read_end(store, database, &error) != LWFR_OK ||
        folder_prepare(run->folder, spec, &run->blocked, &error) != LWFR_OK ||
        keep_start_frame(run, spec, &error) != LWFR_OK) {
        report_update(&run->report, run->folder);
        report_failure(&run->report, lwfr_status_name(error.status), error.message);
    } else if (!run->blocked) {
        report_begin(&run->report, run->folder);
        run->task.needs = needs_of(run, spec);
    }
    free(spec);
}

static void on_prepared(void *context) {
    Run *run = context;
    if (!leave_step(run)) {
        return;
    }
    if (run->report.has_verdict || run->interrupted || run->cancelled) {
        enter(run, RECORDING);
    } else {
        run->phase = EXECUTING;
        run->heard_at = uv_now(run->plan.service->loop);
        executor_of(run)->start(run->plan.executor, &run->task);
        if (*run->task.waiting.text != '\0') {
            show_progress(run);
        }
    }
}

static void watch(void *context) {
    Run *run = context;
    report_update(&run->report, run->folder);
}

static void on_watched(void *context) {
    Run *run = context;
    leave_step(run);
    int64_t silence = show_progress(run);
    if (run->phase != EXECUTING) {
        proceed(run);
    } else if (silence / 2 >= run->plan.service->options.stall_seconds && !run->killed) {
        run->killed = true;
        snprintf(run->cause, sizeof run->cause,
                 "the worker stalled for %" PRId64 " seconds and was ended", silence);
        executor_of(run)->kill(run->plan.executor, &run->task);
    }
}

static void on_task_ended(Task *task, TaskEnd how, const char *cause) {
    Run *run = task->context;
    run->blameless = run->interrupted || run->cancelled || how == TASK_INTERRUPTED;
    run->task_end = how;
    if (!run->killed) {
        snprintf(run->cause, sizeof run->cause, "%s", cause);
    }
    enter(run, COLLECTING);
}

static void blame(Run *run) {
    Report *report = &run->report;
    bool evicted = run->task_end == TASK_EVICTED && report_outcome(report).state == JOB_QUEUED;
    if (report->has_verdict && !evicted) {
        return;
    }
    if (run->task_end == TASK_REFUSED) {
        report_failure(report, lwfr_status_name(LWFR_INVALID_INPUT), run->cause);
    } else if (run->task_end == TASK_OUT_OF_MEMORY) {
        report_failure(report, lwfr_status_name(LWFR_OUT_OF_MEMORY), run->cause);
    } else {
        report_lost_worker(report, run->folder, run->cause);
    }
}

/* The worker of a daemon that was killed may still be on its way out, or even finish the job. */
static void collect(void *context) {
    Run *run = context;
    run->blocked = folder_is_locked(run->folder);
    if (run->blocked) {
        report_update(&run->report, run->folder);
        return;
    }
    report_complete(&run->report, run->folder);
    if (!run->blameless) {
        blame(run);
    }
}

static void on_collected(void *context) {
    Run *run = context;
    if (run->blocked) {
        show_progress(run);
    } else if (run->report.crashed) {
        log_line("job %" PRId64 ": %s", run->plan.job, run->report.verdict.failure.message);
    }
    if (leave_step(run)) {
        enter(run, RECORDING);
    }
}

static void record(Transaction *transaction, void *context) {
    const Run *run = context;
    JobOutcome outcome = report_outcome(&run->report);
    job_finish(transaction, run->plan.job, &outcome);
}

static void on_recorded(void *context, const LwfrError *failure) {
    Run *run = context;
    run->blocked = failure != NULL;
    uv_timer_set_repeat(&run->tick, RETRY_WRITE_MILLISECONDS);
    if (leave_step(run)) {
        end(run);
    }
}

static void begin_step(Run *run, void (*step)(void *context), void (*done)(void *context)) {
    run->work = (Work){.run = step, .done = done, .context = run};
    thread_pool_run(run->plan.service->job_threads, &run->work, run->folder);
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
        begin_step(run, prepare, on_prepared);
        break;
    case EXECUTING:
        begin_step(run, watch, on_watched);
        break;
    case COLLECTING:
        begin_step(run, collect, on_collected);
        break;
    case RECORDING:
        store_write(service->store, record, on_recorded, run);
        break;
    case LEAVING:
        end(run);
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
        .task = {.job = plan.job,
                 .attempt = plan.attempt,
                 .folder = folder,
                 .ended = on_task_ended,
                 .context = run},
        .report = REPORT_EMPTY,
        .heard_at = uv_now(plan.service->loop),
        .tick.data = run,
    };
    run->report.earlier = plan.events_read;
    uv_timer_init(plan.service->loop, &run->tick);
    uint64_t tick = executor_of(run)->is_remote ? REMOTE_TICK_MILLISECONDS : TICK_MILLISECONDS;
    uv_timer_start(&run->tick, on_tick, tick, tick);
    if (plan.adopted) {
        run->phase = EXECUTING;
        executor_of(run)->adopt(plan.executor, &run->task);
        proceed(run);
    } else {
        enter(run, PREPARING);
    }
    return run;
}

static void stop_worker(Run *run) {
    if (run->phase == EXECUTING) {
        executor_of(run)->stop(run->plan.executor, &run->task);
    }
}

void run_interrupt(Run *run) {
    run->interrupted = true;
    if (run->phase == EXECUTING && executor_of(run)->leave != NULL) {
        executor_of(run)->leave(run->plan.executor, &run->task);
        enter(run, LEAVING);
    } else {
        stop_worker(run);
    }
}

void run_cancel(Run *run) {
    run->cancelled = true;
    stop_worker(run);
}
