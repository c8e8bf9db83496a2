/* The step of one block, in two halves: before its face fluxes are known, and after. */
#ifndef LWFR_SOLVER_KERNEL_UPDATE_H
#define LWFR_SOLVER_KERNEL_UPDATE_H

#include "solver/kernel/correction.h"
#include "solver/kernel/indicator.h"
#include "solver/kernel/jump_indicator.h"
#include "solver/kernel/mirror.h"
#include "solver/kernel/predictor.h"
#include "solver/kernel/scaling.h"
#include "solver/kernel/subcells.h"

/* Where the predictor passes near zero density, its fluxes can be finite and yet so large that
 * their rounding errors outweigh the state, and create energy. An update beyond this multiple of
 * the state's size is taken for such a failure. */
static const double WILD_UPDATE = 1e3;

/* The high-order update, but for the fluxes through the faces. Returns the lanes in which it is
 * usable: finite, and not wild. */
INLINE Mask update_interior(const LwfrStep *step, Work *work, Vec *partial) {
    const Predictor *predictor = &work->predictor;
    const Vec *S = has_source(step) ? predictor->S : NULL;
    evolve(step, &predictor->metric, work->interior, average_fluxes(predictor),
           less_steady_change(step, work, predictor->u), average_with_products(work, S), partial);
    if (GEOMETRY) {
        widen_traces(step, &predictor->metric, average_fluxes(predictor), partial);
    }
    /* A bad flux has spread to the other nodes of its line, so it is enough to look at two nodes
     * of each line: those on two diagonal planes. */
    State size;
    Mask usable = ~(Mask){0};
    eq_size(EQ, predictor->u + MEAN, size);
    EACH (i, 2 * LINES) {
        int p = point_of(0, i / 2, (i / 2 + i / 2 / NODES + i % 2) % NODES);
        ACROSS (v, NV) {
            Vec base = AT(predictor->u, p)[v];
            if (S != NULL) {
                base += step->dt * AT(S, p)[v];
            }
            Vec usual = size[v];
            /* A typed variable may be far smaller than its flux makes it, as the momentum of a weak
             * wave is. */
            UNROLLED (axis, TYPED ? DIMENSIONS : 0) {
                usual +=
                    predictor->metric.ratio[axis] *
                    vec_abs(flux_at((Fluxes){predictor->u, predictor->first_parts}, p, axis, v));
            }
            usable &= vec_abs(AT(partial, p)[v] - base) <= WILD_UPDATE * usual;
        }
    }
    return usable;
}

/* Makes the block's sides[side], and its update but for the fluxes through the faces. A block that
 * is not OWNED is wanted only for its sides along the axis `beside`. The blocks up to `end_block`
 * come next. Returns alpha. */
SHARED Vec begin_block(const LwfrStep *step, Work *work, BlockId id, int end_block, int beside,
                       FaceSide **sides) {
    Predictor *predictor = &work->predictor;
    bool owned = beside == OWNED;
    Vec *partial = owned ? block_at(step, step->next, id) : work->discarded;
    Mask live = block_live(step, id);
    Mask source_limited = {0};

    mark_solids(step, id, sides);
    if (WITH(SOLID) && !mask_any(live)) {
        return vec_all(0);
    }
    predictor->id = id;
    predictor->beside = beside;
    UNROLLED (axis, DIMENSIONS) {
        predictor->metric.ratio[axis] = mesh_ratio(step, id, axis);
    }
    if (GEOMETRY) {
        measure_radii(step, id, &predictor->metric.radii);
    }
    predictor->u = block_at(step, step->now, id);
    predictor->ahead[0] = predictor->u + ALPHA + 1;
    predictor->ahead[1] = partial;
    if (has_source(step)) {
        source_prepare(step, work, id, end_block);
    }
    if (KNOWS_PLACE) {
        predict_places(step, predictor, id, sides);
    }
    Vec alpha = smoothed_alpha(step, id);
    Mask still = begin_steady(step, work, alpha);
    predict_present(step, work);
    set_first_order_sides(step, predictor, sides);
    if (limits_by(step, SHARP)) {
        set_gas_sides(predictor->u + MEAN, sides);
    }
    predict(step, work, sides);
    if (has_source(step)) {
        source_limited = limit_source(step, work, live);
    }
    if (in_shock_mode(step)) {
        correct_interior(step, work, id);
    }
    Mask unresolved = (block_cut(step, id) | block_thin(step, predictor->u)) & ~still;
    Mask usable = (update_interior(step, work, partial) | still) & ~unresolved;
    Mask first_order = COUPLED || WITH(VACUUM) ? ~usable : unresolved;

    alpha = vec_select(live & ~usable, vec_all(1), alpha);
    if (mask_any(first_order)) {
        flatten_sides(step, predictor, first_order, sides);
    }
    if (mask_any(alpha > 0)) {
        blend_subcells(step, work, id, alpha, usable, first_order, sides, partial);
    }
    set_steady_sides(step, work, alpha, sides, partial);
    UNROLLED (side, SIDES) {
        sides[side]->alpha = alpha;
#if WITH(SHARP)
        sides[side]->outflow = vec_all(0);
#endif
    }
    if (owned) {
        keep_increment(step, work, alpha);
        work->tally->limited.source += mask_count(source_limited);
        work->tally->limited.shock += mask_count(alpha > 0);
    }
    return alpha;
}

/* The flux through a face as this block takes it. It may be put in `space`. */
INLINE const Vec *own_flux(const LwfrStep *step, BlockId id, Vec alpha, int side, const Face *face,
                           Vec *space) {
    (void)step, (void)id, (void)alpha, (void)side;
    if (!WITH(PRODUCTS) && !WITH(STEADY)) {
        return face->flux;
    }
    EACH (i, LINES * NV) {
        space[i] = face->flux[i];
#if WITH(PRODUCTS)
        space[i] += face->own[1 - side % 2][i];
#endif
    }
    subtract_steady_flux(step, id, alpha, side, space);
    return space;
}

/* Adds the fluxes of faces[side] to the block's update. The high-order scheme spreads each over a
 * line, and the low-order one gives it to the end subcell. */
SHARED void end_block(const LwfrStep *step, Work *work, BlockId id, Vec alpha,
                      const Face *const *faces) {
    const LwfrOperators *operators = &step->operators;
    Vec *block = block_at(step, step->next, id);
    Vec lift[SIDES][NODES]; /* by the nodes from that side on */
    Radii radii;
    Mask live = block_live(step, id);
    if (WITH(SOLID) && !mask_any(live)) {
        return;
    }
    if (GEOMETRY) {
        measure_radii(step, id, &radii);
    }
    FaceField space[SIDES];
    const Vec *fluxes[SIDES];
    UNROLLED (side, SIDES) {
        fluxes[side] = own_flux(step, id, alpha, side, faces[side], space[side]);
    }
    Vec cut = in_shock_mode(step) ? correction_cut(step, id) : vec_all(0);
    UNROLLED (node, NODES) {
        Vec share = (1 - alpha) * (operators->lift[node] - cut * operators->top_lift[node]);
        if (node == 0) {
            share += alpha * (1 / operators->weight[0]);
        }
        UNROLLED (side, SIDES) {
            lift[side][node] =
                mesh_ratio(step, id, side / 2) * share *
                widening(&radii, side / 2, side % 2 * NODES, side % 2 ? DEGREE - node : node);
        }
    }
    EACH (line, LINES) {
        UNROLLED (node, NODES) {
            Vec *u = AT(block, point_of(0, line, node));
            ACROSS (v, NV) {
                Vec value = u[v];
                UNROLLED (side, SIDES) {
                    int along = side < LWFR_BOTTOM  ? node
                                : side >= LWFR_BACK ? line / NODES
                                : DIMENSIONS == 2   ? line
                                                    : line % NODES;
                    int across =
                        side < LWFR_BOTTOM ? line
                        : DIMENSIONS == 2
                            ? node
                            : node + NODES * (side < LWFR_BACK ? line / NODES : line % NODES);
                    Vec flux = AT(fluxes[side], across)[v];
                    value = side % 2 ? value - lift[side][DEGREE - along] * flux
                                     : value + lift[side][along] * flux;
                }
                u[v] = value;
            }
        }
    }
    if (mask_any(~live)) {
        const Vec *before = block_at(step, step->now, id);
        EACH (i, POINTS * NV) {
            block[i] = vec_select(live, block[i], before[i]);
        }
    }
    if (limits_by(step, SHARP)) {
        indicate_from_faces(step, work, id, faces);
    }
    field_mean(step, id, block, block + MEAN);
    if (!check_mean(step, work, id, block + MEAN)) {
        return;
    }
    if (WITH(IMPLICIT)) {
        close_block(step, work, id);
    } else if (!limits_by(step, TVB)) {
        finish_block(step, work, id);
    }
}

#endif
