/* Taking a solver's state out, and putting it back, in a form that no vector width shows in.
 *
 * Elements are numbered along x, then y, then z. Each has the numbers that solver/mesh/layout.h
 * lists. The means, speeds and alpha are kept too, as computing them again would round otherwise.
 */
#ifndef LWFR_SOLVER_STEP_SNAPSHOT_H
#define LWFR_SOLVER_STEP_SNAPSHOT_H

#include "solver/solver.h"

typedef struct {
    double lead;          /* of diffusion's clock over the solver's time */
    double reach;         /* the next super step's greatest length, in explicit steps */
    double explicit_step; /* as the last super step found it */
} LwfrDiffusionControl;

/* With the solution, all that the next step depends on. */
typedef struct {
    double rate;       /* the largest sum over the axes of speed / spacing at the means */
    double factor;     /* on dt: 1, or less since a step was rejected */
    double time_error; /* what rounding has left out of the time */
    int has_shock;     /* as the last step found */
    int tvb_conserved; /* the run began where TVB knew only the conserved variables */
    LwfrDiffusionControl diffusion;
} LwfrStepControl;

/* The numbers in one element. */
size_t lwfr_snapshot_width(const LwfrSolver *solver);

enum { LWFR_SNAPSHOT_VALUES = 1 << 15 };

/* Both take values[count][width], at most LWFR_SNAPSHOT_VALUES, for the elements from `first` on.
 * They are in rank 0, whichever ranks own the elements. */
void lwfr_snapshot_export(const LwfrSolver *solver, size_t first, size_t count, double *values);
void lwfr_snapshot_import(LwfrSolver *solver, size_t first, size_t count, double *values);

LwfrStepControl lwfr_snapshot_control(const LwfrSolver *solver);

/* Comes after the last import. */
void lwfr_snapshot_restore(LwfrSolver *solver, const LwfrRecord *record,
                           const LwfrStepControl *control);

#endif
