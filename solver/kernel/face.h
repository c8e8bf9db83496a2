/* The flux through a face, from its two sides. */
#ifndef LWFR_SOLVER_KERNEL_FACE_H
#define LWFR_SOLVER_KERNEL_FACE_H

#include "solver/kernel/admissibility.h"
#include "solver/kernel/neighbours.h"

/* A side is its four FaceFields, of which a typed equation fills only a part, and the rest. */
enum { SIDE_RUNS = 5, RUN_VECTORS = LINES * MAX_NV };

INLINE int run_length(const LwfrStep *step, int run) {
    (void)step;
    return run < SIDE_RUNS - 1 ? LINES * NV
                               : (int)(sizeof(FaceSide) / sizeof(Vec)) - run * RUN_VECTORS;
}

/* Blends the flux at a face point with the low-order one, and limits it. Returns the lanes in which
 * the limiter acted. */
SHARED Mask face_limit(const LwfrStep *step, int axis, const FaceSide *lower, const FaceSide *upper,
                       int line, Mask lanes, Vec *flux) {
    State low;
    low_order_flux(step, axis, AT(lower->edge, line), AT(upper->edge, line),
                   (const Vec *[]){face_side_place(lower, line), face_side_place(upper, line)},
                   low);
    Vec high_share = 1 - 0.5 * (lower->alpha + upper->alpha);
    high_share = vec_select(state_is_finite(step, flux), high_share, vec_all(0));
    high_share = vec_select(lanes, high_share, vec_all(1));
    ACROSS (v, NV) {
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
SHARED void face_flux(const LwfrStep *step, Work *work, int axis, const FaceSide *lower,
                      const FaceSide *upper, Mask live, Mask owned, Vec *restrict fluxes) {
    Vec speed = vec_max(lower->speed, upper->speed);
    Mask unblended = lower->alpha + upper->alpha == 0;
    const FaceSide *sides[] = {lower, upper};
    Vec updates[2 * LINES * MAX_NV];
    Vec ahead[TYPED ? 2 * LINES * MAX_NC : 1];
    EACH (line, LINES) {
        ACROSS (v, NV) {
            Vec flux = rusanov(AT(lower->flux, line)[v], AT(upper->flux, line)[v],
                               AT(lower->state, line)[v], AT(upper->state, line)[v], speed);
            AT(fluxes, line)[v] = flux;
            UNROLLED (end, 2) {
                AT(updates, 2 * line + end)[v] = fictitious_update(step, sides[end], line, v, flux);
            }
        }
    }
    ASK_AHEAD(LWFR_LAW_CONSTRAINTS, updates, NULL, 2 * LINES, ahead);
    EACH (line, LINES) {
        /* A typed equation's constraints need not notice a flux that is not finite. */
        Mask done = TYPED ? unblended & state_is_finite(step, AT(fluxes, line)) : unblended;
        UNROLLED (end, 2) {
            Vec own[MAX_NC];
            done &= exceed(step, constraints_of(step, updates, 2 * line + end, ahead, own),
                           sides[end]->margin);
        }
        if (mask_any(live & ~done)) {
            Mask limited =
                face_limit(step, axis, lower, upper, line, live & ~done, AT(fluxes, line));
            work->tally->limited.flux += mask_count(limited & owned);
        }
    }
}

/* The sides of the elements to the left of a block's, from its own and the previous block's. */
SHARED void face_side_shift(const LwfrStep *step, const FaceSide *previous, const FaceSide *own,
                            FaceSide *restrict shifted) {
    UNROLLED (run, SIDE_RUNS) {
        int end = run * RUN_VECTORS + run_length(step, run);
        _Pragma("GCC unroll 4") for (int i = run * RUN_VECTORS; i < end; i++) {
            ((Vec *)shifted)[i] =
                vec_window(((const Vec *)previous)[i], ((const Vec *)own)[i], LANES - 1);
        }
    }
}

/* One lane's side in every lane. */
SHARED void face_side_spread(const LwfrStep *step, const FaceSide *face, int lane,
                             FaceSide *restrict spread) {
    EACH (run, SIDE_RUNS) {
        int end = run * RUN_VECTORS + run_length(step, run);
        for (int i = run * RUN_VECTORS; i < end; i++) {
            ((Vec *)spread)[i] = vec_all(((const Vec *)face)[i][lane]);
        }
    }
}

#endif
