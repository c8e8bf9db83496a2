/* The integrals of `output.integrals` over the volume of the fluid. */
#ifndef LWFR_SOLVER_OUTPUT_INTEGRAL_H
#define LWFR_SOLVER_OUTPUT_INTEGRAL_H

#include "solver/output/diagnostics.h"
#include "solver/solver.h"

/* Fills values[integral], by the quadrature of the solution points. They have the same bits on any
 * threads and ranks. One whose formula is not finite at some point is NaN. */
void lwfr_integrals_read(const LwfrProblem *problem, const LwfrSolver *solver, double *values);

#endif
