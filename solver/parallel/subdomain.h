/* A rank's part of the mesh. The mesh is cut between layers: blocks in 1-D, rows in 2-D, and both
 * rows and planes in 3-D. Along each axis that is cut, a rank holds
 *
 *     lower halo | own layers | upper halo
 *
 * A sweep predicts the layer on either side of its own, which reads one more. So a halo has two,
 * also across a periodic boundary. Ranks beyond those that the mesh can use get no layer. */
#ifndef LWFR_SOLVER_PARALLEL_SUBDOMAIN_H
#define LWFR_SOLVER_PARALLEL_SUBDOMAIN_H

#include "solver/mesh/box.h"
#include "solver/mesh/layout.h"
#include "solver/parallel/grid.h"

enum { LWFR_HALO_LAYERS = 2 };

/* No subdomain ends inside such a run of a row's blocks, so the totals may round within one. */
enum { LWFR_RUN_BLOCKS = 16 };

typedef struct {
    LwfrGrid grid;                        /* of the ranks that have work */
    int first[LWFR_AXES], end[LWFR_AXES]; /* in blocks, rows and planes */
    int neighbours[LWFR_AXES][2];         /* the lower and the upper rank, or LWFR_NO_RANK */
} LwfrSubdomain;

LwfrGrid lwfr_subdomain_grid(const LwfrProblem *problem, const LwfrLayout *layout, int ranks);
LwfrSubdomain lwfr_subdomain_make(const LwfrLayout *layout, LwfrGrid grid, int rank);

/* The rank that has a cell. */
int lwfr_subdomain_owner(const LwfrLayout *layout, LwfrGrid grid, const int *cell);

static inline LwfrTile lwfr_subdomain_tile(const LwfrSubdomain *own) {
    return (LwfrTile){own->first[0], own->end[0],   own->first[1],
                      own->end[1],   own->first[2], own->end[2]};
}

/* Makes the layout hold only the subdomain and its halos. */
void lwfr_subdomain_narrow(const LwfrSubdomain *own, LwfrLayout *layout);

/* Fills the nearest `depth` layers of the halos, with their corners, in an array that has `width`
 * doubles for each block of that layout. */
void lwfr_subdomain_exchange(const LwfrSubdomain *own, const LwfrLayout *layout, double *blocks,
                             size_t width, int depth);

#endif
