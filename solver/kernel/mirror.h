/* Walls, at the boundary and on solids: what stands beyond one is the mirror image of what faces
 * it. */
#ifndef LWFR_SOLVER_KERNEL_MIRROR_H
#define LWFR_SOLVER_KERNEL_MIRROR_H

#include "solver/kernel/products.h"

/* Turns a point of a side into its image, in those lanes. */
static void mirror_point(const LwfrStep *step, int axis, int line, Mask lanes, FaceSide *side) {
    Vec sign = vec_select(lanes, vec_all(-1), vec_all(1));
    shift_quantities(step, -1, line, lanes, side);
    EACH (v, NV) {
        if (EQ->odd[axis][v]) {
            AT(side->state, line)[v] *= sign;
            AT(side->edge, line)[v] *= sign;
        } else {
            AT(side->flux, line)[v] *= sign;
        }
    }
    shift_quantities(step, 1, line, lanes, side);
}

#if WITH(SOLID)

INLINE void mark_solids(const LwfrStep *step, BlockId id, FaceSide **sides) {
    UNROLLED (side, SIDES) {
        sides[side]->solid = vec_select(block_solid(step, id), vec_all(1), vec_all(0));
    }
}

/* A side with the image of the facing one in its solid lanes. */
SHARED void mirror_solid(const LwfrStep *step, int axis, const FaceSide *side,
                         const FaceSide *facing, FaceSide *restrict image) {
    Mask solid = side->solid != 0;
    EACH (i, SIDE_VECTORS) {
        ((Vec *)image)[i] = vec_select(solid, ((const Vec *)facing)[i], ((const Vec *)side)[i]);
    }
    EACH (line, LINES) {
        mirror_point(step, axis, line, solid, image);
    }
#if WITH(SHARP) && defined(GAS)
    image->velocity = vec_select(solid, -image->velocity, image->velocity);
#endif
}

/* Makes walls of the faces between a solid and an element. Returns the lanes that have an element.
 */
INLINE Mask wall_solids(const LwfrStep *step, Work *work, int axis, const FaceSide **lower,
                        const FaceSide **upper, Mask live) {
    const FaceSide *sides[] = {*lower, *upper};
    live &= (sides[0]->solid == 0) | (sides[1]->solid == 0);
    UNROLLED (end, 2) {
        if (mask_any(live & (sides[end]->solid != 0))) {
            mirror_solid(step, axis, sides[end], sides[1 - end], &work->mirrors[end]);
            *(end ? upper : lower) = &work->mirrors[end];
        }
    }
    return live;
}

#else
#define mark_solids(...) (void)0
#define wall_solids(step, work, axis, lower, upper, live) (live)
#endif

#endif
