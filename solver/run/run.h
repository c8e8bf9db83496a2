/* The time loop: from a problem to the frames and the history in a folder. */
#ifndef LWFR_SOLVER_RUN_RUN_H
#define LWFR_SOLVER_RUN_RUN_H

#include "solver/output/folder.h"
#include "solver/run/measure.h"
#include "solver/run/warning.h"

/* Who follows the run. A callback's failure ends it. */
typedef struct {
    void *context;
    /* A few times a second at most, with the wall time since the first step began. */
    LwfrStatus (*progress)(void *context, const LwfrRecord *record, double seconds,
                           LwfrError *error);
    /* The frame's files have their final names. */
    LwfrStatus (*frame)(void *context, int index, double time, LwfrError *error);
    LwfrStatus (*warning)(void *context, const char *message, LwfrError *error);
} LwfrObserver;

typedef struct {
    const LwfrProblem *problem;
    const char *job; /* the text that describes the problem, for the frames */
    LwfrFolder *folder;
    LwfrObserver observer;
} LwfrRunSpec;

/* Where a run ended, well or not. Figures that could not be measured are not finite. */
typedef struct {
    bool started; /* if not, there was never a solution, and the rest means nothing */
    LwfrRecord record;
    int frames;
    LwfrNorms errors[LWFR_MAX_VARIABLES]; /* per primitive variable with an exact solution */
    LwfrRange ranges[LWFR_MAX_VARIABLES]; /* per primitive variable */
    double initial_totals[LWFR_MAX_VARIABLES], final_totals[LWFR_MAX_VARIABLES];
    LwfrWarnings warnings;
    double wall_seconds, cpu_seconds;
    double ns_per_point_step; /* CPU time, without set-up and frames */
    LwfrSimd simd;
} LwfrResult;

/* Runs to the end. If the solver cannot go on, its last good state becomes one more frame. `result`
 * is filled in whatever the outcome, and `error` holds the first failure. */
LwfrStatus lwfr_run(const LwfrRunSpec *spec, LwfrResult *result, LwfrError *error);

#endif
