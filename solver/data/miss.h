/* How far the values at the solution points miss the integrals of formulas over the domain. */
#ifndef LWFR_SOLVER_DATA_MISS_H
#define LWFR_SOLVER_DATA_MISS_H

#include "solver/problem.h"

typedef struct {
    bool known; /* or else too many cells were rough to look at, and then each matters little */
    double at_points[LWFR_MAX_VARIABLES], integral[LWFR_MAX_VARIABLES];
    double magnitude[LWFR_MAX_VARIABLES]; /* the integral of the absolute value */
} LwfrMiss;

/* Takes a formula of the place for each variable. `initial` data are primitive, and count as the
 * solver sets them. `budget` is in operations of the formulas. */
LwfrStatus lwfr_miss_measure(const LwfrProblem *problem, const LwfrFormula *formulas, bool initial,
                             double t, double budget, LwfrMiss *miss, LwfrError *error);

#endif
