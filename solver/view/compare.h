/* How much the frames of one problem on two meshes differ. */
#ifndef LWFR_SOLVER_VIEW_COMPARE_H
#define LWFR_SOLVER_VIEW_COMPARE_H

#include "solver/output/quantity.h"
#include "solver/status.h"

typedef struct {
    const LwfrProblem *problem;
    const char *path; /* of one of its netCDF frames */
} LwfrStoredFrame;

typedef struct {
    double l1, l2, linf; /* the mean, root mean square and greatest size of the difference */
    double mean[2], deviation[2]; /* of the quantity itself over the domain, in each frame */
} LwfrDifference;

/* Fills differences[quantity] from frames[2]. The faces of both meshes cut the domain into pieces
 * on which both solutions are smooth, and each piece gets the Gauss rule that errors are measured
 * with. Points where either has no value are left out, and all is NaN if none remain.
 *
 * Fails as LWFR_INVALID_INPUT unless they have the same domain, quantities and time. */
LwfrStatus lwfr_view_compare(const LwfrStoredFrame *frames, LwfrDifference *differences,
                             LwfrError *error);

#endif
