/* How the mesh is cut into tiles, and how many threads they are worth. */
#ifndef LWFR_SOLVER_PARALLEL_TILING_H
#define LWFR_SOLVER_PARALLEL_TILING_H

#include "solver/mesh/layout.h"

typedef struct {
    LwfrTile whole; /* what this process advances */
    bool by_rows;   /* or else by blocks */
    int threads;    /* fewer than were asked for, if there is too little work */
    int count;
} LwfrTiling;

LwfrTiling lwfr_tiling_make(const LwfrProblem *problem, const LwfrLayout *layout, LwfrTile whole,
                            int threads);

/* Tiles follow each other in memory, in the order of their index. */
LwfrTile lwfr_tiling_tile(const LwfrTiling *tiling, int index);

#endif
