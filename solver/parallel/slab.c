#include "solver/parallel/slab.h"

#include <stdint.h>
#include <sys/param.h>

#include "solver/parallel/ranks.h"

LwfrSlab lwfr_slab_make(const LwfrProblem *problem, const LwfrLayout *layout, int rank, int ranks) {
    bool by_rows = problem->dimensions == 2;
    int layers = by_rows ? layout->rows : layout->blocks;
    int grain = by_rows ? 1 : LWFR_RUN_BLOCKS;
    /* A halo must come from one neighbour. */
    int busy = MAX(1, MIN(ranks, layers / MAX(grain, LWFR_HALO_LAYERS)));
    int64_t grains = layers / grain;
    LwfrSlab slab = {
        .first = rank < busy ? grain * (int)(grains * rank / busy) : layers,
        .end = rank < busy - 1 ? grain * (int)(grains * (rank + 1) / busy) : layers,
        .layer = by_rows ? (size_t)layout->blocks : 1,
        .neighbours = {LWFR_NO_RANK, LWFR_NO_RANK},
    };
    slab.own = by_rows ? (LwfrTile){0, layout->blocks, slab.first, slab.end, 0, 1}
                       : (LwfrTile){slab.first, slab.end, 0, 1, 0, 1};
    for (int side = 0; side < 2 && rank < busy && busy > 1; side++) {
        int beside = side == 0 ? rank - 1 : rank + 1;
        if ((beside >= 0 && beside < busy) || layout->periodic[problem->dimensions - 1]) {
            slab.neighbours[side] = (beside + busy) % busy;
        }
    }
    return slab;
}

static size_t halo_blocks(const LwfrSlab *slab, int side) {
    return slab->neighbours[side] == LWFR_NO_RANK ? 0 : LWFR_HALO_LAYERS * slab->layer;
}

static size_t own_blocks(const LwfrSlab *slab) {
    return (size_t)(slab->end - slab->first) * slab->layer;
}

void lwfr_slab_narrow(const LwfrSlab *slab, LwfrLayout *layout) {
    size_t first = (size_t)slab->first * slab->layer;
    layout->first_held = (first + layout->total - halo_blocks(slab, 0)) % layout->total;
    layout->held = halo_blocks(slab, 0) + own_blocks(slab) + halo_blocks(slab, 1);
}

void lwfr_slab_exchange(const LwfrSlab *slab, double *blocks, size_t width, int depth) {
    if (halo_blocks(slab, 0) + halo_blocks(slab, 1) == 0) {
        return;
    }
    size_t count = (size_t)depth * slab->layer * width;
    double *first = blocks + halo_blocks(slab, 0) * width;
    double *end = first + own_blocks(slab) * width;
    LwfrEdge edges[] = {
        {slab->neighbours[0], first, halo_blocks(slab, 0) > 0 ? first - count : NULL},
        {slab->neighbours[1], end - count, end},
    };
    lwfr_ranks.exchange(edges, count * sizeof *blocks);
}
