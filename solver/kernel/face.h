/* The flux through a face, from the offers on its two sides. */
#ifndef LWFR_SOLVER_KERNEL_FACE_H
#define LWFR_SOLVER_KERNEL_FACE_H

#include "solver/kernel/admissibility.h"
#include "solver/kernel/neighbours.h"

enum { OFFER_VECTORS = sizeof(Offer) / sizeof(Vec) };

/* Blends the flux at a face point with the low-order one, and limits it. Returns the lanes in which
 * the limiter acted. */
SHARED Mask face_limit(const LwfrStep *step, int axis, const Offer *lower, const Offer *upper,
                       int line, Mask lanes, Vec *flux) {
    State low;
    low_order_flux(step, axis, AT(lower->edge, line), AT(upper->edge, line), low);
    Vec high_share = 1 - 0.5 * (lower->alpha + upper->alpha);
    high_share = vec_select(state_is_finite(step, flux), high_share, vec_all(0));
    high_share = vec_select(lanes, high_share, vec_all(1));
    UNROLLED (v, NV) {
        flux[v] = pull_back(low[v], flux[v], high_share);
    }
    lanes &= high_share > 0;
    if (!step->problem->scheme.limit_flux || !mask_any(lanes)) {
        return (Mask){0};
    }
    Vec part = vec_min(flux_theta(step, lower, line, low, flux, lanes),
                       flux_theta(step, upper, line, low, flux, lanes));
    EACH (v, mask_any(part < 1) ? NV : 0) {
        flux[v] = pull_back(low[v], flux[v], part);
    }
    return part < 1;
}

/* F* at each point of a face, in the `live` lanes. Those in `owned` are counted in the tally, since
 * two tiles compute the face between them. */
SHARED void face_flux(const LwfrStep *step, Work *work, int axis, const Offer *lower,
                      const Offer *upper, Mask live, Mask owned, Vec *restrict fluxes) {
    Vec speed = vec_max(lower->speed, upper->speed);
    Mask unblended = lower->alpha + upper->alpha == 0;
    EACH (line, LINES) {
        State flux;
        UNROLLED (v, NV) {
            flux[v] = rusanov(AT(lower->flux, line)[v], AT(upper->flux, line)[v],
                              AT(lower->state, line)[v], AT(upper->state, line)[v], speed);
            AT(fluxes, line)[v] = flux[v];
        }
        Mask done = unblended & flux_is_comfortable(step, lower, line, flux) &
                    flux_is_comfortable(step, upper, line, flux);
        if (mask_any(live & ~done)) {
            Mask limited =
                face_limit(step, axis, lower, upper, line, live & ~done, AT(fluxes, line));
            work->tally->limited.flux += mask_count(limited & owned);
        }
    }
}

/* The offers of the elements to the left of a block's, from its own and the previous block's. */
SHARED void offer_shift(const Offer *previous, const Offer *own, Offer *restrict shifted) {
    _Pragma("GCC unroll 4") EACH (i, OFFER_VECTORS) {
        ((Vec *)shifted)[i] =
            vec_window(((const Vec *)previous)[i], ((const Vec *)own)[i], LANES - 1);
    }
}

/* One lane's offer in every lane. */
SHARED void offer_spread(const Offer *offer, int lane, Offer *restrict spread) {
    EACH (i, OFFER_VECTORS) {
        ((Vec *)spread)[i] = vec_all(((const Vec *)offer)[i][lane]);
    }
}

#endif
