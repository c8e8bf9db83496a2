#include "solver/mesh/cells.h"

#include <stdlib.h>
#include <sys/param.h>

static bool list_widths(const LwfrAxis *along, int axis, LwfrCellData *cells) {
    size_t count = roundup((size_t)along->cells, LWFR_MAX_LANES);
    cells->lower[axis] = aligned_alloc(LWFR_VECTOR_ALIGNMENT, 3 * count * sizeof(double));
    if (cells->lower[axis] == NULL) {
        return false;
    }
    cells->width[axis] = cells->lower[axis] + count;
    cells->per_width[axis] = cells->width[axis] + count;
    for (size_t i = 0; i < count; i++) {
        int cell = MIN((int)i, along->cells - 1);
        cells->lower[axis][i] = lwfr_axis_position(along, cell, 0);
        cells->width[axis][i] = lwfr_axis_width(along, cell);
        cells->per_width[axis][i] = 1 / cells->width[axis][i];
    }
    return true;
}

static bool list_solids(const LwfrProblem *problem, const LwfrLayout *layout, LwfrCellData *cells) {
    size_t columns = (size_t)problem->axes[0].cells;
    size_t lanes = (size_t)layout->lanes;
    size_t blocks = howmany(columns, lanes);
    cells->solid = calloc(lwfr_problem_elements(problem) / columns, blocks);
    for (size_t n = 0; cells->solid != NULL && n < lwfr_problem_elements(problem); n++) {
        size_t column = n % columns;
        cells->solid[n / columns * blocks + column / lanes] |= (problem->solid[n] != 0)
                                                               << column % lanes;
    }
    return cells->solid != NULL;
}

LwfrStatus lwfr_cells_create(const LwfrProblem *problem, const LwfrLayout *layout,
                             LwfrCellData *cells, LwfrError *error) {
    const LwfrAxis *axes = problem->axes;
    *cells = (LwfrCellData){0};
    bool whole = problem->solid == NULL || list_solids(problem, layout, cells);
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        cells->per_spacing[axis] = 1 / lwfr_axis_spacing(&axes[axis]);
        if (axes[0].faces != NULL || axes[1].faces != NULL || axes[2].faces != NULL) {
            whole &= list_widths(&axes[axis], axis, cells);
        }
    }
    return whole ? LWFR_OK : lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the mesh");
}

void lwfr_cells_destroy(LwfrCellData *cells) {
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        free(cells->lower[axis]);
    }
    free(cells->solid);
}
