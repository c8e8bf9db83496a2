/* Boxes of cells, and the cells that are not solid. */
#ifndef LWFR_SOLVER_MESH_BOX_H
#define LWFR_SOLVER_MESH_BOX_H

#include "solver/problem.h"

/* The cells from `first` up to `end` along each axis. */
typedef struct {
    int first[LWFR_AXES], end[LWFR_AXES];
} LwfrCells;

static inline size_t lwfr_cells_count(const LwfrCells *cells) {
    size_t count = 1;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        count *= (size_t)(cells->end[axis] - cells->first[axis]);
    }
    return count;
}

/* The n-th of them, counting along x, then y, then z. */
static inline void lwfr_cells_at(const LwfrCells *cells, size_t n, int *cell) {
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        size_t length = (size_t)(cells->end[axis] - cells->first[axis]);
        cell[axis] = cells->first[axis] + (int)(n % length);
        n /= length;
    }
}

static inline bool lwfr_cells_contain(const LwfrCells *cells, const int *cell) {
    bool inside = true;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        inside &= cell[axis] >= cells->first[axis] && cell[axis] < cells->end[axis];
    }
    return inside;
}

static inline LwfrCells lwfr_problem_cells(const LwfrProblem *problem) {
    const LwfrAxis *axes = problem->axes;
    return (LwfrCells){.end = {axes[0].cells, axes[1].cells, axes[2].cells}};
}

/* Rows run along x, and are counted along y and then along z. */
static inline int lwfr_cell_row(const LwfrProblem *problem, const int *cell) {
    return cell[2] * problem->axes[1].cells + cell[1];
}

/* The data need not be admissible in a solid, so that of this cell stands in for it. */
void lwfr_first_fluid_cell(const LwfrProblem *problem, int *cell);

bool lwfr_place_is_solid(const LwfrProblem *problem, const double *place);

#endif
