/* The elements of a stored frame, as a transfer to a new mesh needs them. A few pieces of rows are
 * held at a time. */
#ifndef LWFR_SOLVER_VIEW_OLD_MESH_H
#define LWFR_SOLVER_VIEW_OLD_MESH_H

#include "solver/view/envelope.h"
#include "solver/view/overlap.h"

typedef struct LwfrOldMesh LwfrOldMesh;

/* Opens the problem's `from`. Destroy it even if this fails. */
LwfrStatus lwfr_old_mesh_create(const LwfrProblem *problem, LwfrOldMesh **mesh, LwfrError *error);
void lwfr_old_mesh_destroy(LwfrOldMesh *mesh);

/* For each of the LWFR_AXES. */
const LwfrAxisPair *lwfr_old_mesh_pairs(const LwfrOldMesh *mesh);

typedef struct {
    bool is_solid;
    double mean[LWFR_MAX_VARIABLES];
    LwfrEnvelope envelope;
    double *u; /* conserved [point][variable] */
} LwfrOldElement;

/* The element is scaled so that its mean over each new cell that it overlaps is inside its
 * envelope. For a solid one it is the mean of its fluid neighbours, and it stays solid only if it
 * has none. It lasts until the next call. */
LwfrStatus lwfr_old_mesh_element(LwfrOldMesh *mesh, const int *cell, const LwfrOldElement **element,
                                 LwfrError *error);

/* Fills mean[variable] with u[point][variable], weighted along each axis. */
void lwfr_weighted_mean(const int *nodes, const LwfrShares *shares, int variables, const double *u,
                        double *mean);

#endif
