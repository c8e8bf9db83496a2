/* The blending factor alpha: 0 where the solution is smooth, and 1 at a shock. */
#ifndef LWFR_SOLVER_KERNEL_INDICATOR_H
#define LWFR_SOLVER_KERNEL_INDICATOR_H

#include "solver/kernel/neighbours.h"

/* The alpha that a step uses: at least half of each face neighbour's own. Under a flux that is not
 * convex, high order even at a shock's foot would pick the wrong solution, so there it is all of
 * it. */
SHARED Vec smoothed_alpha(const LwfrStep *step, BlockId id) {
    if (!limits_by(step, BLEND) && !limits_by(step, SHARP)) {
        return vec_all(0);
    }
    double share = TYPED && limits_by(step, SHARP) && EQ->scales.nonconvex_range > 0 ? 1 : 0.5;
    Vec alpha = block_at(step, step->now, id)[ALPHA];
    UNROLLED (side, SIDES) {
        Neighbours beside = neighbours_find(step, step->now, id, side);
        alpha = vec_max(alpha, share * neighbours_read(&beside, ALPHA));
    }
    return vec_select(block_live(step, id), alpha, vec_all(0));
}

#endif
