/* The whole source in the conserved variables, force included, and its exact Jacobian. */
#ifndef LWFR_SOLVER_CODEGEN_JACOBIAN_H
#define LWFR_SOLVER_CODEGEN_JACOBIAN_H

#include "solver/data/source.h"

/* The unknowns are the variables that the source changes. */
typedef struct {
    int count, variables[LWFR_MAX_VARIABLES];
    LwfrFormula terms[LWFR_MAX_VARIABLES];
    LwfrFormula slopes[LWFR_MAX_VARIABLES][LWFR_MAX_VARIABLES]; /* of term i by unknown j */
    uint64_t pattern[LWFR_MAX_VARIABLES]; /* bit j of row i: that is not zero, or j is i */
    LwfrCoefficients coefficients;        /* which the kernel has at hand */
} LwfrJacobian;

/* It adds to the problem's pool, so it comes before any code is written. */
LwfrStatus lwfr_jacobian_derive(const LwfrProblem *problem, LwfrJacobian *jacobian,
                                LwfrError *error);

#endif
