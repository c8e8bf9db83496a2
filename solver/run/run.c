/* A run can be killed at any moment and started again, because:
 *
 * - Before a checkpoint gets its name, every frame and history row up to its time is on the disk.
 * - The steps after a checkpoint come out the same each time. So what the folder has beyond the
 *   checkpoint is right, and a resumed run passes it by without writing it.
 * - Only an end that would come again adds a frame or a row of its own. A halt or a failure of the
 *   machine adds neither. */
#include "solver/run/run.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "solver/output/collection.h"
#include "solver/output/frame.h"
#include "solver/output/history.h"
#include "solver/output/integral.h"
#include "solver/parallel/ranks.h"
#include "solver/run/checkpoint.h"
#include "solver/step/parallel.h"
#include "solver/try.h"

/* How often results are published and progress is reported. */
static const double tick_seconds = 0.2;

/* One frame's worth of room is left for the list of frames and files that the caller staged. */
enum { MAX_WAITING_FRAMES = LWFR_MAX_STAGED / LWFR_MAX_FRAME_FILES - 1 };

typedef struct {
    const LwfrRunSpec *spec;
    const LwfrProblem *problem;
    LwfrFolder *folder;
    const LwfrObserver *observer;
    LwfrResult *result;
    LwfrSolver *solver;
    const LwfrRecord *record;
    LwfrFrame frame;
    LwfrFile *history;
    LwfrQuota quota;
    double history_time, frame_time; /* the last that each has kept */
    int waiting_count;               /* frames staged but not yet published */
    double waiting_times[MAX_WAITING_FRAMES];
    double next_tick, next_checkpoint, deadline; /* on the coarse clock */
    double wall_origin, cpu_origin; /* the clocks' readings, less what earlier starts took */
    double allowance_origin;
    double set_up_seconds; /* of this start, which would spoil the estimate of the time left */
    double stepping_cpu_seconds;
} Run;

static double seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Cheap enough to read after every step: it never enters the kernel. */
static double coarse_seconds(void) {
    return seconds(CLOCK_MONOTONIC_COARSE);
}

/* Does its part even after a failure, which then stays the one reported. */
static LwfrStatus also(LwfrStatus (*part)(Run *, LwfrError *), Run *run, LwfrStatus status,
                       LwfrError *error) {
    LwfrError later;
    LwfrStatus own = part(run, status == LWFR_OK ? error : &later);
    return status == LWFR_OK ? own : status;
}

static LwfrStatus list_frames(Run *run, LwfrError *error) {
    const LwfrOutput *output = &run->problem->output;
    int count = run->waiting_count;
    /* While a resumed run catches up, the list that is there may be the longer one. */
    if (!output->vtk || count == 0 || lwfr_frame_exists(run->folder, run->result->frames + count)) {
        return LWFR_OK;
    }
    return lwfr_collection_stage(output, run->result->frames + count, run->waiting_times[count - 1],
                                 run->folder, error);
}

static LwfrStatus commit_frames(Run *run, LwfrError *error) {
    int count = run->waiting_count;
    int first = run->result->frames;
    run->waiting_count = 0;
    LWFR_TRY(lwfr_folder_commit(run->folder, error));
    run->result->frames += count;
    for (int i = 0; i < count; i++) {
        LWFR_TRY(
            run->observer->frame(run->observer->context, first + i, run->waiting_times[i], error));
    }
    return LWFR_OK;
}

/* The list is staged after its frames, so it never names one that is not there. */
static LwfrStatus publish_frames(Run *run, LwfrError *error) {
    return also(commit_frames, run, list_frames(run, error), error);
}

static LwfrStatus tick_if_due(Run *run, LwfrError *error) {
    if (coarse_seconds() < run->next_tick) {
        return LWFR_OK;
    }
    LWFR_TRY(lwfr_file_flush(run->history, error));
    LWFR_TRY(publish_frames(run, error));
    run->next_tick = coarse_seconds() + tick_seconds;
    double taken = seconds(CLOCK_MONOTONIC) - run->wall_origin - run->set_up_seconds;
    return run->observer->progress(run->observer->context, run->record, taken, error);
}

static LwfrStatus keep_frame(Run *run, LwfrError *error) {
    int index = run->result->frames + run->waiting_count;
    LWFR_TRY(lwfr_frame_stage(&run->frame, index, run->folder, &run->quota, error));
    run->frame_time = run->record->time;
    run->waiting_times[run->waiting_count++] = run->record->time;
    return run->waiting_count == MAX_WAITING_FRAMES ? publish_frames(run, error) : LWFR_OK;
}

static LwfrStatus keep_row(Run *run, LwfrError *error) {
    if (run->record->time <= run->history_time) {
        return LWFR_OK;
    }
    run->history_time = run->record->time;
    size_t before = lwfr_file_written(run->history);
    LWFR_TRY(lwfr_history_row(run->history, run->problem, run->solver, error));
    run->quota.history += (int64_t)(lwfr_file_written(run->history) - before);
    return lwfr_quota_check(&run->quota, error);
}

static LwfrStatus warn(const Run *run, const char *message, LwfrError *error) {
    return message == NULL ? LWFR_OK
                           : run->observer->warning(run->observer->context, message, error);
}

static LwfrStatus take_step(Run *run, double until, LwfrError *error) {
    const LwfrRecord *record = run->record;
    double before = record->time;
    LWFR_TRY(tick_if_due(run, error));
    LWFR_TRY(lwfr_solver_step(run->solver, until, error));
    if (!(record->time > before)) {
        return lwfr_fail(
            error, LWFR_NO_ADMISSIBLE_STEP,
            "the time step has shrunk to %g (rule %s), too short to move on from t = %g",
            record->dt, lwfr_rule_name(record->rule), before);
    }
    if (lwfr_history_is_due(run->problem, record, before)) {
        LWFR_TRY(keep_row(run, error));
    }
    LWFR_TRY(warn(run, lwfr_warnings_check_jumps(&run->result->warnings, record), error));
    return warn(run, lwfr_warnings_check_step(&run->result->warnings, run->problem, record), error);
}

static bool is_pause_due(const Run *run) {
    double now = coarse_seconds();
    return lwfr_solver_is_stopped(run->solver) || now >= run->next_checkpoint ||
           now >= run->deadline;
}

/* Takes at least one step, so that a run gets on however short its limits are. */
static LwfrStatus advance(Run *run, double until, LwfrError *error) {
    double began = lwfr_ranks_cpu_seconds();
    LwfrStatus status = LWFR_OK;
    do {
        status = take_step(run, until, error);
    } while (status == LWFR_OK && run->record->time < until && !is_pause_due(run));
    run->stepping_cpu_seconds += lwfr_ranks_cpu_seconds() - began;
    return status;
}

static LwfrStatus save(Run *run, LwfrHalt halt, LwfrError *error) {
    const LwfrResult *result = run->result;
    LWFR_TRY(lwfr_file_sync(run->history, error));
    LWFR_TRY(publish_frames(run, error));
    LWFR_TRY(lwfr_folder_sync(run->folder, error));
    double now = seconds(CLOCK_MONOTONIC);
    LwfrLedger ledger = {
        .fingerprint = run->spec->fingerprint,
        .frames = result->frames,
        .frame_bytes = run->quota.frames,
        .warnings = result->warnings,
        .wall_seconds = now - run->wall_origin,
        .cpu_seconds = lwfr_ranks_cpu_seconds() - run->cpu_origin,
        .stepping_cpu_seconds = run->stepping_cpu_seconds,
        /* Whoever resumes a run that used up its time means it to have more. */
        .allowance_used = halt == LWFR_HALT_WALL_TIME ? 0 : now - run->allowance_origin,
    };
    memcpy(ledger.initial_totals, result->initial_totals, sizeof ledger.initial_totals);
    return lwfr_checkpoint_save(run->folder, run->problem, run->solver, &ledger, error);
}

static LwfrStatus pause_run(Run *run, LwfrError *error) {
    LwfrHalt halt = lwfr_solver_is_stopped(run->solver) ? LWFR_HALT_ASKED
                    : coarse_seconds() >= run->deadline ? LWFR_HALT_WALL_TIME
                                                        : LWFR_HALT_NONE;
    LWFR_TRY(save(run, halt, error));
    run->result->halt = halt;
    run->next_checkpoint = coarse_seconds() + run->spec->checkpoint_seconds;
    return LWFR_OK;
}

static LwfrStatus restore(Run *run, LwfrError *error) {
    LwfrResult *result = run->result;
    LwfrLedger ledger = {.fingerprint = run->spec->fingerprint};
    LWFR_TRY(lwfr_checkpoint_load(run->folder, run->problem, run->solver, &ledger, error));
    result->frames = ledger.frames;
    result->warnings = ledger.warnings;
    memcpy(result->initial_totals, ledger.initial_totals, sizeof ledger.initial_totals);
    run->quota.frames = ledger.frame_bytes;
    run->wall_origin -= ledger.wall_seconds;
    run->cpu_origin -= ledger.cpu_seconds;
    run->stepping_cpu_seconds = ledger.stepping_cpu_seconds;
    run->allowance_origin -= ledger.allowance_used;
    run->deadline -= ledger.allowance_used;
    LWFR_TRY(run->observer->resumed(run->observer->context, run->record, error));
    for (int i = 0; i < ledger.frames; i++) {
        run->frame_time = run->problem->output.times[i];
        LWFR_TRY(run->observer->frame(run->observer->context, i, run->frame_time, error));
    }
    return LWFR_OK;
}

/* Only once there is a solver, so that a run gets as far whether or not its kernel was cached. */
static void start_allowance(Run *run) {
    const LwfrRunSpec *spec = run->spec;
    double now = coarse_seconds();
    run->next_checkpoint = now + spec->checkpoint_seconds;
    /* The clock ticks too seldom to see a limit of under a millisecond run out. */
    double allowed = spec->wall_seconds < 1e-3 ? 0 : spec->wall_seconds;
    run->deadline = spec->wall_seconds > 0 ? now + allowed : INFINITY;
    run->allowance_origin = seconds(CLOCK_MONOTONIC);
}

static LwfrStatus set_up(Run *run, LwfrError *error) {
    LWFR_TRY(lwfr_solver_create_parallel(run->problem, run->spec->threads, run->spec->stop,
                                         &run->solver, error));
    start_allowance(run);
    run->record = lwfr_solver_record(run->solver);
    run->frame = (LwfrFrame){run->problem, run->solver, run->spec->job, LWFR_OFFSET_FORMAT_BYTES};
    lwfr_solver_totals(run->solver, run->result->initial_totals);
    if (lwfr_folder_size(run->folder, LWFR_CHECKPOINT_FILE) >= 0) {
        LWFR_TRY(restore(run, error));
    }
    LWFR_TRY(lwfr_folder_append(run->folder, LWFR_HISTORY_FILE, &run->history, error));
    LWFR_TRY(lwfr_history_begin(run->history, run->problem, &run->history_time, error));
    run->quota.history = lwfr_file_size(run->history);
    return LWFR_OK;
}

static LwfrStatus march(Run *run, double began, LwfrError *error) {
    const LwfrOutput *output = &run->problem->output;
    if (run->record->steps == 0) {
        LWFR_TRY(keep_row(run, error));
        LWFR_TRY(keep_frame(run, error));
    }
    run->set_up_seconds = seconds(CLOCK_MONOTONIC) - began;
    while (run->result->halt == LWFR_HALT_NONE && run->record->time < run->problem->time.end) {
        double until = output->times[run->result->frames + run->waiting_count];
        LWFR_TRY(advance(run, until, error));
        if (run->record->time >= until) {
            LWFR_TRY(keep_frame(run, error));
        }
        if (run->record->time < run->problem->time.end && is_pause_due(run)) {
            LWFR_TRY(pause_run(run, error));
        }
    }
    return LWFR_OK;
}

static LwfrStatus keep_last_frame(Run *run, LwfrError *error) {
    return run->frame_time == run->record->time ? LWFR_OK : keep_frame(run, error);
}

static LwfrStatus sync_history(Run *run, LwfrError *error) {
    return lwfr_file_sync(run->history, error);
}

static LwfrStatus measure(Run *run, LwfrError *error) {
    const LwfrProblem *problem = run->problem;
    LwfrResult *result = run->result;
    double points = (double)lwfr_problem_elements(problem) * lwfr_problem_element_points(problem);
    result->ns_per_point_step =
        1e9 * run->stepping_cpu_seconds / (points * (double)run->record->steps);
    lwfr_solver_totals(run->solver, result->final_totals);
    lwfr_probes_read(problem, run->solver, result->probes);
    lwfr_integrals_read(problem, run->solver, result->integrals);
    for (int q = 0; q < LWFR_MAX_QUANTITIES; q++) {
        result->errors[q] = (LwfrNorms){NAN, NAN, NAN};
    }
    LWFR_TRY(lwfr_measure_ranges(problem, run->solver, result->ranges, error));
    LWFR_TRY(warn(
        run,
        lwfr_warnings_check_ranges(&result->warnings, problem, result->ranges, result->integrals),
        error));
    LWFR_TRY(warn(run,
                  lwfr_warnings_check_growth(&result->warnings, problem, result->ranges,
                                             result->initial_totals, result->final_totals),
                  error));
    LWFR_TRY(lwfr_measure_errors(problem, run->solver, result->errors, error));
    return warn(run, lwfr_warnings_check_errors(&result->warnings, problem, result->errors), error);
}

static LwfrStatus wind_up(Run *run, LwfrStatus status, LwfrError *error) {
    if (status != LWFR_STORAGE && status != LWFR_OUT_OF_MEMORY) {
        status = also(keep_last_frame, run, status, error);
        status = also(keep_row, run, status, error);
    }
    status = also(sync_history, run, status, error);
    status = also(publish_frames, run, status, error);
    return also(measure, run, status, error);
}

LwfrStatus lwfr_run(const LwfrRunSpec *spec, LwfrResult *result, LwfrError *error) {
    *result = (LwfrResult){0};
    Run run = {
        .spec = spec,
        .problem = spec->problem,
        .folder = spec->folder,
        .observer = &spec->observer,
        .result = result,
        .frame_time = -INFINITY,
        .quota = {.limit = spec->max_output},
        .next_tick = coarse_seconds() + tick_seconds,
        .wall_origin = seconds(CLOCK_MONOTONIC),
        .cpu_origin = lwfr_ranks_cpu_seconds(),
    };
    double began = run.wall_origin;
    LwfrStatus status = set_up(&run, error);
    if (status == LWFR_OK) {
        result->started = true;
        status = march(&run, began, error);
        if (result->halt == LWFR_HALT_NONE) {
            status = wind_up(&run, status, error);
        }
        result->record = *run.record;
        result->simd = lwfr_solver_simd(run.solver);
    }
    lwfr_file_close(run.history);
    lwfr_solver_destroy(run.solver);
    result->wall_seconds = seconds(CLOCK_MONOTONIC) - run.wall_origin;
    result->cpu_seconds = lwfr_ranks_cpu_seconds() - run.cpu_origin;
    return status;
}
