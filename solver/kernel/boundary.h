/* What stands on the outer side of a face at the boundary of the domain. */
#ifndef LWFR_SOLVER_KERNEL_BOUNDARY_H
#define LWFR_SOLVER_KERNEL_BOUNDARY_H

#include "solver/kernel/gas_face.h"
#include "solver/kernel/inside.h"
#include "solver/kernel/mirror.h"
#include "solver/kernel/steady.h"

/* U and F averaged along the normal. A copy of the traces would be unstable where flow enters. */
static void ghost_outflow(const LwfrStep *step, const Work *work, int axis, int line, Mask lanes,
                          FaceSide *outer) {
    const Predictor *predictor = &work->predictor;
    EACH (v, NV) {
        Vec state = {0};
        Vec flux = {0};
        EACH (node, NODES) {
            int p = point_of(axis, line, node);
            state += step->operators.weight[node] * AT(predictor->U, p)[v];
            flux += step->operators.weight[node] * flux_at(average_fluxes(predictor), p, axis, v);
        }
        AT(outer->state, line)[v] = vec_select(lanes, state, AT(outer->state, line)[v]);
        AT(outer->flux, line)[v] = vec_select(lanes, flux, AT(outer->flux, line)[v]);
    }
#if WITH(PRODUCTS)
    EACH (j, NQ) {
        Vec q = {0};
        EACH (node, NODES) {
            q += step->operators.weight[node] *
                 PART_AT(work->products.average_q, point_of(axis, line, node), j);
        }
        outer->q[line][j] = vec_select(lanes, q, outer->q[line][j]);
    }
#endif
}

/* The job's state and its flux, averaged over the step. */
static void ghost_given(const LwfrStep *step, BlockId id, int side, int line, Mask lanes,
                        FaceSide *outer) {
    for (unsigned bits = mask_bits(lanes); bits != 0; bits &= bits - 1) {
        int lane = __builtin_ctz(bits);
        const double *given = step->boundaries[side].given +
                              boundary_point(step, id, side, line, lane) * (2 * NV + 1);
        EACH (v, NV) {
            AT(outer->state, line)[v][lane] = AT(outer->edge, line)[v][lane] = given[v];
            AT(outer->flux, line)[v][lane] = given[NV + v];
        }
        if (given[NV + NV] > outer->speed[lane]) {
            outer->speed[lane] = given[NV + NV];
        }
    }
}

/* What stands beyond that side, for the lanes of the block just predicted that touch it. */
SHARED void ghost_side(const LwfrStep *step, Work *work, BlockId id, int side,
                       const FaceSide *inner, FaceSide *outer) {

    Mask touching = neighbours_find(step, step->now, id, side).outside;
    *outer = *inner;
    if (WITH(SOLID) && !mask_any(block_live(step, id))) {
        return;
    }
    if (step->boundaries[side].uses_inside) {
        ghost_from_inside(step, work, side, touching, inner, outer);
    }
    EACH (line, LINES) {
        Mask wall = boundary_lanes(step, id, side, line, LWFR_BOUNDARY_WALL);
        Mask outflow = boundary_lanes(step, id, side, line, LWFR_BOUNDARY_OUTFLOW);
        if (mask_any(wall)) {
            mirror_point(step, side / 2, line, wall, outer);
        }
        if (mask_any(outflow)) {
#if WITH(SHARP)
            outer->outflow = vec_select(outflow, vec_all(1), outer->outflow);
#endif
            ghost_outflow(step, work, side / 2, line, outflow, outer);
        }
        Mask given = touching & ~wall & ~outflow;
        ghost_given(step, id, side, line,
                    given & boundary_lanes(step, id, side, line, LWFR_BOUNDARY_STATE), outer);
        reset_quantities(step, line, given, outer);
        ghost_steady(step, work, side, line, outflow, given, outer);
        ghost_velocity(side / 2, line, wall, given, inner, outer);
    }
    /* There is no element outside to protect. With `base` and `gain` left as they are, the flux
     * limiter asks about the inner one twice. */
}

#endif
