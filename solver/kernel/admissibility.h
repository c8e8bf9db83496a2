/* The limiters that keep an element's mean admissible.
 *
 * The new mean is an average of fictitious finite volume updates, one for each subcell, and of the
 * mean advanced by the source. Those of the inner subcells are admissible by themselves. The flux
 * limiter sees to the subcells at the faces, and the source limiter to the source. */
#ifndef LWFR_SOLVER_KERNEL_ADMISSIBILITY_H
#define LWFR_SOLVER_KERNEL_ADMISSIBILITY_H

#include "solver/kernel/theta.h"
#include "solver/kernel/work.h"

/* The share of the low-order update's constraints that a limited update keeps. */
static const double LIMITED_SHARE = 0.1;

/* An update that keeps this share of the mean's constraints is admissible with room to spare, so
 * the low-order one is not even computed. */
static const double COMFORT_SHARE = 0.5;

/* Sets an offer's part for one end of a line: the state at the face, and the flux on the far side
 * of the end subcell. */
INLINE void offer_subcell(const LwfrStep *step, Offer *offer, int line, const Vec *u,
                          const Vec *edge, const Vec *inner_flux) {
    Vec gain = offer->gain;
    (void)step;
    UNROLLED (v, NV) {
        AT(offer->reach, line)[v] = u[v] - gain * inner_flux[v];
        AT(offer->edge, line)[v] = edge[v];
    }
}

/* Offers first-order subcells at every face. */
SHARED void offer_subcells(const LwfrStep *step, const Predictor *predictor, Offer **offers) {
    const Vec *block = predictor->u;
    Fluxes f = {block, predictor->first_parts};
    Vec comfort[NC];
    Vec rate = {0};
    floor_from(step, block + MEAN, COMFORT_SHARE, comfort);
    UNROLLED (axis, DIMENSIONS) {
        rate += block[SPEED + axis] * step->per_spacing[axis];
    }
    /* The axes share the mean by their wave speeds, and a source takes half of it. */
    double length = (step->forcing.present ? 2 : 1) * step->dt / step->operators.weight[0];
    UNROLLED (side, SIDES) {
        int axis = side / 2;
        Offer *offer = offers[side];
        Vec gain = DIMENSIONS == 1 ? vec_all(length * step->per_spacing[0])
                                   : length * rate / block[SPEED + axis];
        offer->gain = side % 2 ? -gain : gain;
        offer->speed = block[SPEED + axis];
        UNROLLED (k, NC) {
            offer->comfort[k] = comfort[k];
        }
        EACH (line, LINES) {
            int lower = point_of(axis, line, side % 2 ? DEGREE - 1 : 0);
            int upper = point_of(axis, line, side % 2 ? DEGREE : 1);
            Vec speed = vec_max(predictor->speed[axis][lower], predictor->speed[axis][upper]);
            State u;
            State inner_flux;
            UNROLLED (v, NV) {
                u[v] = AT(block, side % 2 ? upper : lower)[v];
                inner_flux[v] =
                    rusanov(flux_at(step, f, lower, axis, v), flux_at(step, f, upper, axis, v),
                            AT(block, lower)[v], AT(block, upper)[v], speed);
            }
            offer_subcell(step, offer, line, u, u, inner_flux);
        }
    }
}

INLINE void fictitious_update(const LwfrStep *step, const Offer *offer, int line, const Vec *flux,
                              Vec *u) {
    (void)step;
    UNROLLED (v, NV) {
        u[v] = AT(offer->reach, line)[v] + offer->gain * flux[v];
    }
}

/* The lanes in which a face flux plainly needs no limiting for this element. */
INLINE Mask flux_is_comfortable(const LwfrStep *step, const Offer *offer, int line,
                                const Vec *flux) {
    State u;
    fictitious_update(step, offer, line, flux, u);
    return clears(step, u, offer->comfort);
}

/* The flux limiter: how far from the low-order flux towards `wanted` this element can go. */
SHARED Vec flux_theta(const LwfrStep *step, const Offer *offer, int line, const Vec *low,
                      const Vec *wanted, Mask lanes) {
    State with_low;
    State with_wanted;
    fictitious_update(step, offer, line, low, with_low);
    fictitious_update(step, offer, line, wanted, with_wanted);
    return theta(step, with_low, with_wanted, LIMITED_SHARE, lanes);
}

/* The mean after twice the step under a source alone. */
INLINE void advance_by_source(const LwfrStep *step, const Vec *mean, const Vec *source_mean,
                              double dt, Vec *u) {
    (void)step;
    UNROLLED (v, NV) {
        u[v] = mean[v] + 2 * dt * source_mean[v];
    }
}

/* The source limiter. Returns the lanes in which it acted. It also notes how fast the source alone
 * makes the waves by the end of the step, and whether the step is too long for its hypothesis. */
SHARED Mask limit_source(const LwfrStep *step, Work *work, Mask live) {
    Predictor *predictor = &work->predictor;
    const Vec *mean = predictor->u + MEAN;
    State safe;
    State wanted;
    State at_end;
    field_mean(step, predictor->s, safe);
    field_mean(step, predictor->S, wanted);
    advance_by_source(step, mean, wanted, step->dt / 2, at_end);
    advance_by_source(step, mean, safe, step->dt, safe);
    advance_by_source(step, mean, wanted, step->dt, wanted);
    Vec rate = {0};
    UNROLLED (axis, DIMENSIONS) {
        rate += eq_speed(EQ, at_end, axis) * step->per_spacing[axis];
    }
    work->source_rate = vec_select(live, vec_max(rate, work->source_rate), work->source_rate);

    Vec floor[NC];
    Mask sound = is_admissible(step, safe) & state_is_finite(step, safe);
    floor_from(step, safe, LIMITED_SHARE, floor);
    if (mask_any(live & ~sound)) {
        ask_halvings(work, 1);
    }
    Mask at_risk = live & sound & ~(clears(step, wanted, floor) & state_is_finite(step, wanted));
    if (!step->problem->scheme.limit_source || !mask_any(at_risk)) {
        return (Mask){0};
    }
    Vec part = theta(step, safe, wanted, LIMITED_SHARE, at_risk);
    if (mask_any(part < 1)) {
        EACH (i, POINTS * NV) {
            predictor->S[i] = pull_back(predictor->s[i], predictor->S[i], part);
        }
    }
    return part < 1;
}

#endif
