/* What results say about a state: its primitive variables, then the outputs of a typed equation. */
#ifndef LWFR_SOLVER_OUTPUT_QUANTITY_H
#define LWFR_SOLVER_OUTPUT_QUANTITY_H

#include "solver/equation/outputs.h"
#include "solver/problem.h"

enum { LWFR_MAX_QUANTITIES = LWFR_MAX_VARIABLES + LWFR_MAX_OUTPUTS };

typedef struct {
    int count;
    const char *names[LWFR_MAX_QUANTITIES];
    LwfrFormula exact[LWFR_MAX_QUANTITIES]; /* or none */
} LwfrQuantities;

LwfrQuantities lwfr_quantities_list(const LwfrProblem *problem);
int lwfr_quantities_count(const LwfrProblem *problem);

/* Conserved u[variable] at place[2] -> values[quantity]. An output that is not finite is NaN. */
void lwfr_quantities_compute(const LwfrProblem *problem, const double *u, const double *place,
                             double t, double *values);

#endif
