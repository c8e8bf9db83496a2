#include "solver/mesh/box.h"

#include <string.h>

void lwfr_first_fluid_cell(const LwfrProblem *problem, int *cell) {
    LwfrCells all = lwfr_problem_cells(problem);
    const unsigned char *solid = problem->solid;
    const unsigned char *fluid = solid != NULL ? memchr(solid, 0, lwfr_cells_count(&all)) : NULL;
    lwfr_cells_at(&all, fluid != NULL ? (size_t)(fluid - solid) : 0, cell);
}

bool lwfr_place_is_solid(const LwfrProblem *problem, const double *place) {
    int cell[LWFR_AXES] = {0};
    for (int axis = 0; problem->solid != NULL && axis < problem->dimensions; axis++) {
        cell[axis] = lwfr_axis_cell(&problem->axes[axis], place[axis]);
    }
    return lwfr_cell_is_solid(problem, cell);
}
