/* A stored frame's values at any places. */
#ifndef LWFR_SOLVER_VIEW_VIEW_H
#define LWFR_SOLVER_VIEW_VIEW_H

#include "solver/output/strip.h"

/* Every pair of an x and a y. In 1-D there is one y. */
typedef struct {
    size_t count[2];
    double *places[2]; /* rising, and inside the domain */
} LwfrGrid;

/* Evaluates a frame as lwfr_element_evaluate does.
 * fields[f][y][x] is in the order of lwfr_field_names, and a NULL one is skipped. The file must be
 * a netCDF frame of this problem. */
LwfrStatus lwfr_view_frame(const LwfrProblem *problem, const char *path, const LwfrGrid *grid,
                           double *time, double *const *fields, LwfrError *error);

/* The same for the problem's exact solution at that time. */
LwfrStatus lwfr_view_exact(const LwfrProblem *problem, const LwfrGrid *grid, double time,
                           double *const *fields, LwfrError *error);

#endif
