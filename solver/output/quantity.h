/* What results say about a state: its primitive variables, then the outputs of a typed equation,
 * then the job's fields. */
#ifndef LWFR_SOLVER_OUTPUT_QUANTITY_H
#define LWFR_SOLVER_OUTPUT_QUANTITY_H

#include "solver/equation/outputs.h"
#include "solver/output/diagnostics.h"

enum { LWFR_MAX_QUANTITIES = LWFR_MAX_VARIABLES + LWFR_MAX_OUTPUTS + LWFR_DIAGNOSTICS_ROOM };

typedef struct {
    int count;
    const char *names[LWFR_MAX_QUANTITIES];
    LwfrFormula exact[LWFR_MAX_QUANTITIES]; /* or none */
} LwfrQuantities;

LwfrQuantities lwfr_quantities_list(const LwfrProblem *problem);
int lwfr_quantities_count(const LwfrProblem *problem);

/* Conserved u[variable] at place[axis] -> values[quantity]. An output or field that is not finite
 * is NaN. */
void lwfr_quantities_compute(const LwfrProblem *problem, const double *u, const double *place,
                             double t, double *values);

/* The same with the fields' slopes there. Without them, a field that uses one is NaN. */
void lwfr_quantities_compute_with(const LwfrProblem *problem, const double *u, const double *slopes,
                                  const double *place, double t, double *values);

#endif
