#include "solver/run/run.h"

#include <math.h>
#include <time.h>

#include "solver/output/collection.h"
#include "solver/output/frame.h"
#include "solver/output/history.h"
#include "solver/try.h"

/* How often results are published and progress is reported. */
static const double tick_seconds = 0.2;

/* One frame's worth of room is left for the list of frames and files that the caller staged. */
enum { MAX_WAITING_FRAMES = LWFR_MAX_STAGED / LWFR_MAX_FRAME_FILES - 1 };

typedef struct {
    const LwfrProblem *problem;
    LwfrFolder *folder;
    const LwfrObserver *observer;
    LwfrResult *result;
    LwfrSolver *solver;
    const LwfrRecord *record;
    LwfrFrame frame;
    LwfrFile *history;
    int64_t history_step, frame_step; /* the last that each has kept */
    int waiting_count;                /* frames staged but not yet published */
    double waiting_times[MAX_WAITING_FRAMES];
    double first_step_began, next_tick;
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
    if (!output->vtk || count == 0) {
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
    double now = coarse_seconds();
    run->next_tick = now + tick_seconds;
    return run->observer->progress(run->observer->context, run->record, now - run->first_step_began,
                                   error);
}

static LwfrStatus keep_frame(Run *run, LwfrError *error) {
    int index = run->result->frames + run->waiting_count;
    LWFR_TRY(lwfr_frame_stage(&run->frame, index, run->folder, error));
    run->frame_step = run->record->steps;
    run->waiting_times[run->waiting_count++] = run->record->time;
    return run->waiting_count == MAX_WAITING_FRAMES ? publish_frames(run, error) : LWFR_OK;
}

static LwfrStatus keep_row(Run *run, LwfrError *error) {
    run->history_step = run->record->steps;
    return lwfr_history_row(run->history, run->problem, run->solver, error);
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
    return warn(run, lwfr_warnings_check_step(&run->result->warnings, run->problem, record), error);
}

static LwfrStatus advance(Run *run, double until, LwfrError *error) {
    double began = seconds(CLOCK_PROCESS_CPUTIME_ID);
    LwfrStatus status = LWFR_OK;
    while (status == LWFR_OK && run->record->time < until) {
        status = take_step(run, until, error);
    }
    run->stepping_cpu_seconds += seconds(CLOCK_PROCESS_CPUTIME_ID) - began;
    return status;
}

static LwfrStatus march(Run *run, LwfrError *error) {
    const LwfrOutput *output = &run->problem->output;
    LWFR_TRY(lwfr_folder_append(run->folder, LWFR_HISTORY_FILE, &run->history, error));
    LWFR_TRY(lwfr_history_header(run->history, run->problem, error));
    LWFR_TRY(keep_row(run, error));
    LWFR_TRY(keep_frame(run, error));
    run->first_step_began = coarse_seconds();
    for (int i = 1; i < output->time_count; i++) {
        LWFR_TRY(advance(run, output->times[i], error));
        LWFR_TRY(keep_frame(run, error));
    }
    return LWFR_OK;
}

static LwfrStatus keep_last_frame(Run *run, LwfrError *error) {
    return run->frame_step == run->record->steps ? LWFR_OK : keep_frame(run, error);
}

static LwfrStatus end_history(Run *run, LwfrError *error) {
    if (run->history == NULL) {
        return LWFR_OK;
    }
    if (run->history_step != run->record->steps) {
        LWFR_TRY(keep_row(run, error));
    }
    return lwfr_file_sync(run->history, error);
}

static LwfrStatus measure(Run *run, LwfrError *error) {
    const LwfrProblem *problem = run->problem;
    LwfrResult *result = run->result;
    double points = (double)problem->axes[0].cells * problem->axes[1].cells *
                    lwfr_problem_element_points(problem);
    result->record = *run->record;
    result->simd = lwfr_solver_simd(run->solver);
    result->ns_per_point_step =
        1e9 * run->stepping_cpu_seconds / (points * (double)run->record->steps);
    lwfr_solver_totals(run->solver, result->final_totals);
    for (int v = 0; v < problem->equation.variable_count; v++) {
        result->errors[v] = (LwfrNorms){NAN, NAN, NAN};
    }
    LWFR_TRY(lwfr_measure_ranges(problem, run->solver, result->ranges, error));
    LWFR_TRY(lwfr_measure_errors(problem, run->solver, result->errors, error));
    return warn(run, lwfr_warnings_check_errors(&result->warnings, problem, result->errors), error);
}

LwfrStatus lwfr_run(const LwfrRunSpec *spec, LwfrResult *result, LwfrError *error) {
    double wall_began = seconds(CLOCK_MONOTONIC);
    double cpu_began = seconds(CLOCK_PROCESS_CPUTIME_ID);
    *result = (LwfrResult){0};
    Run run = {
        .problem = spec->problem,
        .folder = spec->folder,
        .observer = &spec->observer,
        .result = result,
        .next_tick = coarse_seconds() + tick_seconds,
    };
    LWFR_TRY(lwfr_solver_create(spec->problem, &run.solver, error));
    run.record = lwfr_solver_record(run.solver);
    run.frame = (LwfrFrame){spec->problem, run.solver, spec->job};
    result->started = true;
    lwfr_solver_totals(run.solver, result->initial_totals);

    LwfrStatus status = march(&run, error);
    if (status != LWFR_STORAGE) {
        status = also(keep_last_frame, &run, status, error);
    }
    status = also(end_history, &run, status, error);
    status = also(publish_frames, &run, status, error);
    status = also(measure, &run, status, error);

    lwfr_file_close(run.history);
    lwfr_solver_destroy(run.solver);
    result->wall_seconds = seconds(CLOCK_MONOTONIC) - wall_began;
    result->cpu_seconds = seconds(CLOCK_PROCESS_CPUTIME_ID) - cpu_began;
    return status;
}
