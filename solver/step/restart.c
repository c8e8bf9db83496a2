/* Setting the initial data from a stored frame. One thread of each rank does it, as the library
 * that reads the frame serves only one. */
#include <sys/param.h>

#include "solver/step/pass.h"
#include "solver/try.h"
#include "solver/view/transfer.h"

static LwfrStatus fill_elements(const LwfrSolver *solver, LwfrTransfer *transfer,
                                LwfrError *error) {
    const LwfrStep *step = &solver->step;
    const LwfrLayout *layout = &step->layout;
    LwfrTile own = solver->slab.own;
    for (int row = own.first_row; row < own.end_row; row++) {
        for (int i = own.first_block * layout->lanes; i < own.end_block * layout->lanes; i++) {
            /* Spare lanes repeat the last element. */
            double u[LWFR_MAX_NODES * LWFR_MAX_NODES * LWFR_MAX_VARIABLES];
            LWFR_TRY(lwfr_transfer_element(transfer, MIN(i, step->problem->axes[0].cells - 1), row,
                                           u, error));
            size_t element = lwfr_layout_element(layout, i, row);
            for (ptrdiff_t n = 0; n < layout->vectors; n++) {
                step->next[element + n * layout->lanes] = n < layout->mean ? u[n] : 0;
                step->now[element + n * layout->lanes] = 0;
            }
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_solver_restart(const LwfrSolver *solver, LwfrError *error) {
    LwfrTransfer *transfer = NULL;
    LwfrStatus status = lwfr_transfer_create(solver->step.problem, &transfer, error);
    if (status == LWFR_OK) {
        status = fill_elements(solver, transfer, error);
    }
    lwfr_transfer_destroy(transfer);
    return status;
}
