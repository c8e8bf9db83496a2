/* Setting the initial data from a stored frame. One thread of each rank does it, as the library
 * that reads the frame serves only one. */
#include <string.h>
#include <sys/param.h>

#include "solver/step/pass.h"
#include "solver/try.h"
#include "solver/view/transfer.h"

/* A solid element gets the state at one point of the fluid. */
static LwfrStatus read_stand_in(const LwfrProblem *problem, LwfrTransfer *transfer, double *state,
                                LwfrError *error) {
    double u[LWFR_MAX_POINTS * LWFR_MAX_VARIABLES];
    int cell[LWFR_AXES];
    lwfr_first_fluid_cell(problem, cell);
    LWFR_TRY(lwfr_transfer_element(transfer, cell[0], lwfr_cell_row(problem, cell), u, error));
    memcpy(state, u, (size_t)problem->equation.variable_count * sizeof *u);
    return LWFR_OK;
}

static LwfrStatus fill_elements(const LwfrSolver *solver, LwfrTransfer *transfer, size_t *failed,
                                LwfrError *error) {
    const LwfrStep *step = &solver->step;
    const LwfrProblem *problem = step->problem;
    const LwfrLayout *layout = &step->layout;
    double stand_in[LWFR_MAX_VARIABLES] = {0};
    if (problem->solid != NULL) {
        LWFR_TRY(read_stand_in(problem, transfer, stand_in, error));
    }
    LwfrCells own = lwfr_solver_cells(solver, lwfr_ranks.rank);
    own.end[0] = roundup(own.end[0], layout->lanes);
    for (size_t number = 0; number < lwfr_cells_count(&own); number++) {
        double u[LWFR_MAX_POINTS * LWFR_MAX_VARIABLES];
        int cell[LWFR_AXES];
        lwfr_cells_at(&own, number, cell);
        int row = lwfr_cell_row(problem, cell);
        size_t element = lwfr_layout_element(layout, cell[0], row);
        /* Spare lanes repeat the last element. */
        cell[0] = MIN(cell[0], problem->axes[0].cells - 1);
        bool solid = lwfr_cell_is_solid(problem, cell);
        if (!solid) {
            *failed = (size_t)row;
            LWFR_TRY(lwfr_transfer_element(transfer, cell[0], row, u, error));
        }
        for (ptrdiff_t n = 0; n < layout->vectors; n++) {
            step->next[element + n * layout->lanes] =
                n >= layout->mean ? 0
                : solid           ? stand_in[n % problem->equation.variable_count]
                                  : u[n];
            step->now[element + n * layout->lanes] = step->next[element + n * layout->lanes];
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_solver_restart(const LwfrSolver *solver, size_t *failed, LwfrError *error) {
    LwfrTransfer *transfer = NULL;
    LwfrStatus status = lwfr_transfer_create(solver->step.problem, &transfer, error);
    if (status == LWFR_OK) {
        status = fill_elements(solver, transfer, failed, error);
    }
    lwfr_transfer_destroy(transfer);
    return status;
}
