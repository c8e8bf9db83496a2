/* The time loop: from a problem to the frames and the history in a folder. */
#ifndef LWFR_SOLVER_RUN_RUN_H
#define LWFR_SOLVER_RUN_RUN_H

#include <signal.h>

#include "solver/output/folder.h"
#include "solver/output/probe.h"
#include "solver/run/measure.h"
#include "solver/run/warning.h"

/* Who follows the run. A callback's failure ends it. */
typedef struct {
    void *context;
    /* A few times a second at most, with the wall time that the run has taken, set-up aside. */
    LwfrStatus (*progress)(void *context, const LwfrRecord *record, double seconds,
                           LwfrError *error);
    /* The frame's files have their final names. A resumed run tells of all its frames again, and of
     * the warnings since its checkpoint. */
    LwfrStatus (*frame)(void *context, int index, double time, LwfrError *error);
    LwfrStatus (*warning)(void *context, const char *message, LwfrError *error);
    /* The checkpoint has been read. */
    LwfrStatus (*resumed)(void *context, const LwfrRecord *record, LwfrError *error);
} LwfrObserver;

typedef struct {
    const LwfrProblem *problem;
    const char *job; /* the text that describes the problem, for the frames */
    LwfrFolder *folder;
    LwfrObserver observer;
    int threads;          /* the most to use in each rank */
    uint64_t fingerprint; /* tells this job's checkpoints from those of others */
    double checkpoint_seconds;
    double wall_seconds;               /* 0 for no limit */
    int64_t max_output;                /* the bytes of the frames and the history; 0 for no limit */
    const volatile sig_atomic_t *stop; /* set from outside to halt the run */
} LwfrRunSpec;

/* Why a run that could go on did not. */
typedef enum { LWFR_HALT_NONE, LWFR_HALT_ASKED, LWFR_HALT_WALL_TIME } LwfrHalt;

/* Where a run ended, well or not. Figures that could not be measured are not finite. */
typedef struct {
    bool started;  /* if not, there was never a solution, and the rest means nothing */
    LwfrHalt halt; /* if so, a checkpoint holds the state, and nothing was measured */
    LwfrRecord record;
    int frames;
    LwfrNorms errors[LWFR_MAX_QUANTITIES]; /* per quantity with an exact solution */
    LwfrRange ranges[LWFR_MAX_QUANTITIES];
    double probes[LWFR_MAX_PROBE_VALUES]; /* [probe][quantity] */
    double integrals[LWFR_MAX_DIAGNOSTICS];
    double initial_totals[LWFR_MAX_VARIABLES], final_totals[LWFR_MAX_VARIABLES];
    LwfrWarnings warnings;
    double wall_seconds, cpu_seconds;
    double ns_per_point_step; /* CPU time, without set-up and frames */
    LwfrSimd simd;
} LwfrResult;

/* Runs from the folder's checkpoint, or else from the start, to the end or to a halt. If the solver
 * cannot go on, its last good state becomes one more frame. `result` is filled in whatever the
 * outcome, and `error` holds the first failure. */
LwfrStatus lwfr_run(const LwfrRunSpec *spec, LwfrResult *result, LwfrError *error);

#endif
