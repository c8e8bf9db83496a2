/* The places at which a solution is shown, and formulas there. */
#ifndef LWFR_SOLVER_VIEW_GRID_H
#define LWFR_SOLVER_VIEW_GRID_H

#include "solver/output/strip.h"

/* Every triple of an x, a y and a z. An axis that the problem does not have has one place. Values
 * on it are laid out as [z][y][x], and are NaN in a solid. */
typedef struct {
    size_t count[LWFR_AXES];
    double *places[LWFR_AXES]; /* rising, and inside the domain */
} LwfrGrid;

static inline size_t lwfr_grid_size(const LwfrGrid *grid) {
    return grid->count[0] * grid->count[1] * grid->count[2];
}

/* Fills place[LWFR_AXES] with the `n`th. */
void lwfr_grid_place(const LwfrGrid *grid, size_t n, double *place);

/* Evaluates formulas[count] of place and time into fields[formula], skipping a NULL one. They are
 * at most LWFR_MAX_QUANTITIES. */
LwfrStatus lwfr_grid_sample(const LwfrProblem *problem, const LwfrGrid *grid,
                            const LwfrFormula *formulas, int count, double time,
                            double *const *fields, LwfrError *error);

#endif
