/* How the mesh is cut into tiles, and how many threads they are worth. */
#ifndef LWFR_SOLVER_PARALLEL_TILING_H
#define LWFR_SOLVER_PARALLEL_TILING_H

#include "solver/parallel/subdomain.h"

typedef struct {
    LwfrTile whole; /* what this process advances */
    LwfrGrid grid;
    int threads; /* fewer than were asked for, if there is too little work */
    int count;
} LwfrTiling;

LwfrTiling lwfr_tiling_make(const LwfrProblem *problem, const LwfrLayout *layout,
                            const LwfrSubdomain *own, int threads);

LwfrTile lwfr_tiling_tile(const LwfrTiling *tiling, int index);

#endif
