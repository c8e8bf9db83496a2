/* Cutting a box of blocks into a grid of smaller ones, for ranks or for threads. */
#ifndef LWFR_SOLVER_PARALLEL_GRID_H
#define LWFR_SOLVER_PARALLEL_GRID_H

#include "solver/problem.h"

/* Parts are counted along x, then y, then z. */
typedef struct {
    int parts[LWFR_AXES];
} LwfrGrid;

/* At most `wanted` parts of a box with those lengths, and at most most[axis] along an axis. Only
 * 1-D meshes are cut along x. */
LwfrGrid lwfr_grid_choose(const int *lengths, const int *most, int wanted);

static inline int lwfr_grid_count(const LwfrGrid *grid) {
    return grid->parts[0] * grid->parts[1] * grid->parts[2];
}

#endif
