/* Evaluating an element's polynomials between its points. */
#ifndef LWFR_SOLVER_VIEW_PLACE_H
#define LWFR_SOLVER_VIEW_PLACE_H

#include "solver/output/points.h"
#include "solver/output/quantity.h"

/* The quantities at at[axis] in the element with conserved u[point][variable]. Where the
 * polynomials are not admissible, the state is that of the nearest solution point. */
void lwfr_element_evaluate(const LwfrProblem *problem, const double *u, const LwfrLocation *at,
                           double t, double *values);

#endif
