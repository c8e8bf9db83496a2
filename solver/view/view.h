/* A stored frame's values at any places. */
#ifndef LWFR_SOLVER_VIEW_VIEW_H
#define LWFR_SOLVER_VIEW_VIEW_H

#include "solver/view/grid.h"

/* Evaluates a frame as lwfr_element_evaluate does. fields[f] is in the order of lwfr_field_names,
 * and a NULL one is skipped. The file must be a netCDF frame of this problem. */
LwfrStatus lwfr_view_frame(const LwfrProblem *problem, const char *path, const LwfrGrid *grid,
                           double *time, double *const *fields, LwfrError *error);

#endif
