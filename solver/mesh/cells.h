/* The cells' widths and solids, laid out for the kernels. */
#ifndef LWFR_SOLVER_MESH_CELLS_H
#define LWFR_SOLVER_MESH_CELLS_H

#include "solver/mesh/layout.h"

typedef struct {
    double per_spacing[LWFR_AXES]; /* 1 / the least width */
    /* On a stretched mesh, for every axis and cell. Along x the last cell is repeated to fill a
     * block. */
    double *lower[LWFR_AXES], *width[LWFR_AXES], *per_width[LWFR_AXES];
    /* With solids, for every block of the mesh: a bit for each lane that is one. */
    unsigned char *solid;
} LwfrCellData;

/* Destroy it even if this fails. */
LwfrStatus lwfr_cells_create(const LwfrProblem *problem, const LwfrLayout *layout,
                             LwfrCellData *cells, LwfrError *error);
void lwfr_cells_destroy(LwfrCellData *cells);

#endif
