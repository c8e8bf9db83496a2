/* The flux through a face, from its two sides. */
#ifndef LWFR_SOLVER_KERNEL_FACE_H
#define LWFR_SOLVER_KERNEL_FACE_H

#include "solver/kernel/admissibility.h"
#include "solver/kernel/crossing.h"
#include "solver/kernel/gas_face.h"
#include "solver/kernel/jump_indicator.h"
#include "solver/kernel/mirror.h"

/* The lanes in which a flux leaves both end subcells admissible with room to spare. */
INLINE Mask keeps_margins(const LwfrStep *step, const FaceSide *lower, const FaceSide *upper,
                          int line, const Vec *flux) {
    Mask holds = TYPED ? state_is_finite(flux) : ~(Mask){0};
    UNROLLED (end, 2) {
        const FaceSide *side = end ? upper : lower;
        State update;
        Constraints values;
        ACROSS (v, NV) {
            update[v] = fictitious_update(side, line, v, flux[v]);
        }
        eq_constraints(EQ, update, values);
        holds &= exceed(values, side->margin);
    }
    return holds;
}

/* Blends the flux at a face point with the low-order one, and limits it. Returns the lanes in which
 * the limiter acted. */
SHARED Mask face_limit(const LwfrStep *step, Work *work, int axis, const FaceSide *lower,
                       const FaceSide *upper, int line, Mask live, Face *face) {
    Vec *flux = AT(face->flux, line);
    Mask lanes = live;
    Crossing crossing;
    Vec *low = crossing.flux;
    if (COUPLED) {
        Edge edges[2];
        side_edge(lower, line, false, &edges[0]);
        side_edge(upper, line, false, &edges[1]);
        cross_states(step, work, axis, edges, lanes, &crossing);
    } else if (has_gas_subcells(step)) {
        gas_face_flux(step, axis, lower, upper, line, low);
    } else {
        low_order_flux(step, axis, AT(lower->edge, line), AT(upper->edge, line),
                       (const Vec *[]){face_side_place(lower, line), face_side_place(upper, line)},
                       low);
    }
    Vec high_share = 1 - 0.5 * (lower->alpha + upper->alpha);
    high_share = vec_select(state_is_finite(flux), high_share, vec_all(0));
    high_share = vec_select(lanes, high_share, vec_all(1));
    ACROSS (v, NV) {
        flux[v] = pull_back(low[v], flux[v], high_share);
    }
    lanes &= high_share > 0;
    if (limits_by(step, SHARP)) {
        lanes &= ~keeps_margins(step, lower, upper, line, flux);
    }
    Vec part = vec_all(1);
    if (step->problem->scheme.limit_flux && mask_any(lanes)) {
        part = vec_min(flux_theta(step, lower, line, low, flux, lanes),
                       flux_theta(step, upper, line, low, flux, lanes));
    }
    EACH (v, mask_any(part < 1) ? NV : 0) {
        flux[v] = pull_back(low[v], flux[v], part);
    }
    blend_products(step, axis, (const FaceSide *[]){lower, upper}, line, &crossing,
                   high_share * part, live, face);
    return part < 1;
}

/* F* at each point of a face, in the `live` lanes. Those in `owned` are counted in the tally, since
 * two tiles compute the face between them. */
SHARED void face_flux(const LwfrStep *step, Work *work, int axis, const FaceSide *lower,
                      const FaceSide *upper, Mask live, Mask owned, Face *restrict face) {
    live = wall_solids(step, work, axis, &lower, &upper, live);
    if (WITH(SOLID) && !mask_any(live)) {
        return;
    }
    Vec *fluxes = face->flux;
    Vec speed = vec_max(lower->speed, upper->speed);
    Mask unblended = lower->alpha + upper->alpha == 0;
    bool upwind = !TYPED && in_shock_mode(step);
    FaceField seen[COUPLED ? 2 : 0];
    if (COUPLED) {
        cross_traces(step, work, axis, (const FaceSide *[]){lower, upper}, live, face, seen);
    }
    if (limits_by(step, SHARP)) {
        indicate_at_face(
            step, axis, lower, upper,
            (const Vec *[]){COUPLED ? seen[0] : lower->state, COUPLED ? seen[1] : upper->state},
            face);
    }
    if (upwind) {
        upwind_fluxes(step, axis, lower, upper, fluxes);
    }
    EACH (line, LINES) {
        if (!upwind && !COUPLED) {
            ACROSS (v, NV) {
                AT(fluxes, line)
                [v] = rusanov(AT(lower->flux, line)[v], AT(upper->flux, line)[v],
                              AT(lower->state, line)[v], AT(upper->state, line)[v], speed);
            }
        }
        Mask done = unblended & keeps_margins(step, lower, upper, line, AT(fluxes, line));
        if (mask_any(live & ~done)) {
            Mask limited = face_limit(step, work, axis, lower, upper, line, live & ~done, face);
            work->tally->limited.flux += mask_count(limited & owned);
        }
    }
}

/* The sides of the elements to the left of a block's, from its own and the previous block's. */
SHARED void face_side_shift(const FaceSide *previous, const FaceSide *own,
                            FaceSide *restrict shifted) {
    _Pragma("GCC unroll 4") EACH (i, SIDE_VECTORS) {
        ((Vec *)shifted)[i] =
            vec_window(((const Vec *)previous)[i], ((const Vec *)own)[i], LANES - 1);
    }
}

/* One lane's side in every lane. */
SHARED void face_side_spread(const FaceSide *face, int lane, FaceSide *restrict spread) {
    EACH (i, SIDE_VECTORS) {
        ((Vec *)spread)[i] = vec_all(((const Vec *)face)[i][lane]);
    }
}

#endif
