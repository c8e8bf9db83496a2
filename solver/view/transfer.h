/* Initial data from a stored frame, on any mesh and degree. */
#ifndef LWFR_SOLVER_VIEW_TRANSFER_H
#define LWFR_SOLVER_VIEW_TRANSFER_H

#include "solver/problem.h"

/* The frame covers the problem's domain, and has its geometry. One of fewer dimensions holds all
 * along the other axes. The problem's `initial` is only a sketch of the result, for estimates. */
struct LwfrStartFrame {
    char *path;
    double bytes;
    bool is_absent[LWFR_MAX_VARIABLES];      /* from the frame: such a primitive variable is 0 */
    LwfrFormula changes[LWFR_MAX_VARIABLES]; /* primitive, of the frame's state; or none */
};

typedef struct LwfrTransfer LwfrTransfer;

/* It serves one thread. Destroy it even if this fails. */
LwfrStatus lwfr_transfer_create(const LwfrProblem *problem, LwfrTransfer **transfer,
                                LwfrError *error);
void lwfr_transfer_destroy(LwfrTransfer *transfer);

/* The admissible, conserved u[point][variable] of a fluid element, named as by lwfr_solver_read.
 * They do not depend on the order of the calls, but it is fastest along rows. */
LwfrStatus lwfr_transfer_element(LwfrTransfer *transfer, int i, int row, double *u,
                                 LwfrError *error);

#endif
