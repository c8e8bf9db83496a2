/* A rank's part of the mesh: a run of layers, which are rows in 2-D and blocks in 1-D.
 *
 *     lower halo | own layers | upper halo
 *
 * A sweep predicts the layer on either side of its own, which reads one more. So a halo has two,
 * also across a periodic boundary. Ranks beyond those that the mesh can use get no layer. */
#ifndef LWFR_SOLVER_PARALLEL_SLAB_H
#define LWFR_SOLVER_PARALLEL_SLAB_H

#include "solver/mesh/layout.h"

enum { LWFR_HALO_LAYERS = 2 };

/* No slab ends inside such a run of a row's blocks, so the totals may round within one. */
enum { LWFR_RUN_BLOCKS = 16 };

typedef struct {
    LwfrTile own;
    int first, end;    /* the same, in layers */
    size_t layer;      /* the blocks in one */
    int neighbours[2]; /* the lower and the upper rank, or LWFR_NO_RANK */
} LwfrSlab;

LwfrSlab lwfr_slab_make(const LwfrProblem *problem, const LwfrLayout *layout, int rank, int ranks);

/* Makes the layout hold only the slab and its halos. */
void lwfr_slab_narrow(const LwfrSlab *slab, LwfrLayout *layout);

/* Fills the nearest `depth` layers of the halos, in an array with `width` doubles for each block.
 */
void lwfr_slab_exchange(const LwfrSlab *slab, double *blocks, size_t width, int depth);

#endif
