/* The solution at the problem's probes. */
#ifndef LWFR_SOLVER_OUTPUT_PROBE_H
#define LWFR_SOLVER_OUTPUT_PROBE_H

#include "solver/output/quantity.h"
#include "solver/solver.h"

enum { LWFR_MAX_PROBE_VALUES = LWFR_MAX_PROBES * LWFR_MAX_QUANTITIES };

/* Fills values[probe][quantity] from the polynomials. A probe on a face or a corner gets
 * the mean over the fluid elements that meet there, across a periodic boundary too. */
void lwfr_probes_read(const LwfrProblem *problem, const LwfrSolver *solver, double *values);

#endif
