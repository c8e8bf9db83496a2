/* The forces on a state that is given by formulas, and whether its fluxes balance them. */
#ifndef LWFR_SOLVER_DATA_BALANCE_H
#define LWFR_SOLVER_DATA_BALANCE_H

#include "solver/problem.h"

typedef struct {
    bool found;
    int variable;
    double place[LWFR_AXES];
    double flux, source; /* the divergence of the one, or its jump; and the other */
} LwfrImbalance;

/* Formulas of the place, by conserved variable. The source is that of radial geometry. */
typedef struct {
    LwfrFormula flux[LWFR_AXES][LWFR_MAX_VARIABLES], source[LWFR_MAX_VARIABLES];
} LwfrDiffusiveForces;

/* Where the job's steady state is furthest from being steady, if it clearly is not. */
LwfrStatus lwfr_balance_check(const LwfrProblem *problem, const LwfrDiffusiveForces *diffusive,
                              LwfrImbalance *imbalance, LwfrError *error);

/* Where the source pushes the initial data across a side by enough to matter, unless they leave
 * faster than their waves. */
LwfrStatus lwfr_balance_at_side(const LwfrProblem *problem, LwfrSide side, LwfrImbalance *imbalance,
                                LwfrError *error);

#endif
