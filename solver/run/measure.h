/* Figures that sum up a solution. */
#ifndef LWFR_SOLVER_RUN_MEASURE_H
#define LWFR_SOLVER_RUN_MEASURE_H

#include "solver/output/quantity.h"
#include "solver/solver.h"

/* The mean, the root mean square and the greatest size of an error over the fluid, as if flat. */
typedef struct {
    double l1, l2, linf;
} LwfrNorms;

typedef struct {
    double least, greatest;
    bool has_gaps; /* an output is not finite somewhere, which the range leaves out */
} LwfrRange;

/* Whether any quantity has an exact solution. */
bool lwfr_has_exact(const LwfrProblem *problem);

/* Fills norms[quantity] for those with an exact solution. The conserved polynomials are
 * evaluated at N + 3 Gauss points per direction, and converted there. The norms are NaN for a
 * quantity whose error is not finite at one of them. */
LwfrStatus lwfr_measure_errors(const LwfrProblem *problem, const LwfrSolver *solver,
                               LwfrNorms *norms, LwfrError *error);

/* Fills ranges[quantity], over the solution points. */
LwfrStatus lwfr_measure_ranges(const LwfrProblem *problem, const LwfrSolver *solver,
                               LwfrRange *ranges, LwfrError *error);

#endif
