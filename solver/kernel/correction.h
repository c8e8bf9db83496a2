/* Shock mode. While there is a shock, its error outweighs all others, and the limiter `sharp` takes
 * a step that is half as long again. An element stays stable under it if the faces correct its
 * highest mode less. That keeps the order but costs some accuracy, so each element gives up only as
 * much as its own waves need: those in a slower gas nothing. */
#ifndef LWFR_SOLVER_KERNEL_CORRECTION_H
#define LWFR_SOLVER_KERNEL_CORRECTION_H

#include "solver/kernel/work.h"

/* Of the stable step, at which an element has the correction that goes with it. */
static const double CORRECTION_MARGIN = 0.98;

/* The part that is taken off the correction of the block's highest modes. The inverse of the stable
 * step is linear in it. */
SHARED Vec correction_cut(const LwfrStep *step, BlockId id) {
    const Vec *speed = block_at(step, step->now, id) + SPEED;
    const double *stable = step->cfl.stable;
    Vec courant = EMPTY_SUM;
    UNROLLED (axis, DIMENSIONS) {
        courant += mesh_ratio(step, id, axis) * speed[axis];
    }
    Vec excess = 1 / stable[0] - CORRECTION_MARGIN / courant;
    return step->cfl.cut * ramp(excess * (1 / (1 / stable[0] - 1 / stable[1])));
}

/* Sets the matrix by which the block's own fluxes update it. */
INLINE void correct_interior(const LwfrStep *step, Work *work, BlockId id) {
    const LwfrOperators *operators = &step->operators;
    Vec cut = correction_cut(step, id);
    UNROLLED (p, HALF) {
        UNROLLED (q, HALF) {
            work->interior[p].even[q] =
                operators->interior[p].even[q] - cut * operators->top_interior[p].even[q];
        }
        UNROLLED (q, PAIRS) {
            work->interior[p].odd[q] =
                operators->interior[p].odd[q] - cut * operators->top_interior[p].odd[q];
        }
    }
}

#endif
