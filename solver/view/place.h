/* Evaluating an element's polynomials between its points. */
#ifndef LWFR_SOLVER_VIEW_PLACE_H
#define LWFR_SOLVER_VIEW_PLACE_H

#include "solver/output/strip.h"

/* Where a coordinate lies along an axis. One on a face belongs to the cell above it. */
typedef struct {
    double coordinate;
    int cell;
    int nearest; /* node */
    double lagrange[LWFR_MAX_DEGREE + 1];
} LwfrLocation;

LwfrLocation lwfr_points_locate(const LwfrPoints *points, double coordinate);

/* The place at `xi`, in [0, 1], of a cell. */
LwfrLocation lwfr_points_within(const LwfrPoints *points, int cell, double xi);

/* The quantities at a place in the element with conserved u[node in y][node in x][variable].
 * Where the polynomials are not admissible, the state is that of the nearest solution point. */
void lwfr_element_evaluate(const LwfrProblem *problem, const double *u, const LwfrLocation *x,
                           const LwfrLocation *y, double t, double *values);

#endif
