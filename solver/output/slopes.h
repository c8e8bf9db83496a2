/* The gradients of the state that fields or integrals use. Each is the derivative of the polynomial
 * through an expression's values at one element's points. */
#ifndef LWFR_SOLVER_OUTPUT_SLOPES_H
#define LWFR_SOLVER_OUTPUT_SLOPES_H

#include "solver/output/state_program.h"
#include "solver/problem.h"

/* It starts as zeros. */
typedef struct {
    int count;
    int axes[LWFR_MAX_SLOPES];
    LwfrFormula quantities[LWFR_MAX_SLOPES];
    LwfrStateProgram *program; /* of those; NULL if there are none */
    double node[LWFR_MAX_DEGREE + 1];
    double derivative[LWFR_MAX_DEGREE + 1][LWFR_MAX_DEGREE + 1];
} LwfrSlopes;

/* Puts a state program's slopes in the place of the gradients in list[count]. */
LwfrStatus lwfr_slopes_extract(const LwfrProblem *problem, LwfrFormula *list, int count,
                               LwfrSlopes *slopes, LwfrError *error);

/* A cell's conserved u[point][variable] -> values[point][LWFR_MAX_SLOPES]. Without slopes it does
 * nothing. */
void lwfr_slopes_compute(const LwfrProblem *problem, const LwfrSlopes *slopes, const int *cell,
                         const double *u, double t, double *values);

#endif
