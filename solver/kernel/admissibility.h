/* The limiters that keep an element's mean admissible.
 *
 * The new mean is an average of fictitious finite volume updates, one for each subcell, and of the
 * mean advanced by the source. Those of the inner subcells are admissible by themselves. The flux
 * limiter sees to the subcells at the faces, and the source limiter to the source. */
#ifndef LWFR_SOLVER_KERNEL_ADMISSIBILITY_H
#define LWFR_SOLVER_KERNEL_ADMISSIBILITY_H

#include "solver/kernel/riemann.h"
#include "solver/kernel/theta.h"
#include "solver/kernel/work.h"

/* The share of the low-order update's constraints that a limited update keeps. */
static const double LIMITED_SHARE = 0.1;

/* An update that keeps this share of the mean's constraints is admissible with room to spare, so
 * the low-order one is not even computed. */
static const double MARGIN_SHARE = 0.5;

static const double LEAST_SHARE = 0.01;

/* The fictitious update of the end subcell at point p, without the flux through the face. `gain` is
 * that of a flat mesh. */
INLINE Vec fictitious_base(const LwfrStep *step, const Predictor *predictor, int side, int p, int v,
                           Vec gain, Vec inner_flux) {
    const Radii *radii = &predictor->metric.radii;
    int node = side % 2 * DEGREE;
    Vec base = AT(predictor->u, p)[v] -
               gain * widening(radii, side / 2, side % 2 ? DEGREE : 1, node) * inner_flux;
    if (GEOMETRY && side < LWFR_BOTTOM) {
        Vec length =
            vec_abs(gain) * (step->operators.weight[0] / per_width(step, predictor->id, 0));
        base += length * radii->curvature[node] *
                term_at((Fluxes){predictor->u, predictor->first_parts}, p, HOOP[v]);
    }
    return base;
}

/* Replaces the first-order subcell at one end of a line, in `lanes`. */
INLINE void set_subcell_side(const LwfrStep *step, const Predictor *predictor, int side, int line,
                             const Vec *inner_flux, Mask lanes, FaceSide *face) {
    int p = point_of(side / 2, line, side % 2 * DEGREE);
    ACROSS (v, NV) {
        Vec *base = AT(face->base, line) + v;
        *base = vec_select(
            lanes,
            fictitious_base(step, predictor, side, p, v, predictor->gains[side], inner_flux[v]),
            *base);
    }
}

/* Sets first-order subcells at every face. */
SHARED void set_first_order_sides(const LwfrStep *step, Predictor *predictor, FaceSide **sides) {
    const Vec *block = predictor->u;
    BlockId id = predictor->id;
    Fluxes f = {block, predictor->first_parts};
    Constraints margin;
    Vec rate = {0};
    floor_from(step, block + MEAN, MARGIN_SHARE, margin);
    UNROLLED (axis, DIMENSIONS) {
        rate += block[SPEED + axis] * per_width(step, id, axis);
    }
    /* A typed equation may have no waves along an axis, which must still get a share. */
    Vec least_rate = TYPED ? LEAST_SHARE * rate + 1e-200 : EMPTY_SUM;
    /* The axes share the mean by their wave speeds, and a source takes half of it. */
    double length = (has_source(step) ? 2 : 1) * step->dt / step->operators.weight[0];
    UNROLLED (side, SIDES) {
        int axis = side / 2;
        FaceSide *face = sides[side];
        Vec gain = DIMENSIONS == 1
                       ? as_vec(length * per_width(step, id, 0))
                       : length * (rate + DIMENSIONS * least_rate) /
                             (TYPED ? block[SPEED + axis] + least_rate / per_width(step, id, axis)
                                    : block[SPEED + axis]);
        predictor->gains[side] = gain = side % 2 ? -gain : gain;
        face->gain =
            gain * widening(&predictor->metric.radii, axis, side % 2 * NODES, side % 2 * DEGREE);
        face->speed = block[SPEED + axis];
        ACROSS (k, NC) {
            face->margin[k] = margin[k];
        }
        int lines = wanted_lines(predictor, axis);
        EACH (line, lines) {
            int lower = point_of(axis, line, side % 2 ? DEGREE - 1 : 0);
            int upper = point_of(axis, line, side % 2 ? DEGREE : 1);
            Vec speed = vec_max(predictor->speed[axis][lower], predictor->speed[axis][upper]);
            ACROSS (v, NV) {
                Vec u = AT(block, side % 2 ? upper : lower)[v];
                Vec inner_flux = rusanov(flux_at(f, lower, axis, v), flux_at(f, upper, axis, v),
                                         AT(block, lower)[v], AT(block, upper)[v], speed);
                AT(face->base, line)
                [v] = fictitious_base(step, predictor, side, side % 2 ? upper : lower, v, gain,
                                      inner_flux);
                AT(face->edge, line)[v] = u;
            }
        }
    }
}

INLINE Vec fictitious_update(const FaceSide *face, int line, int v, Vec flux) {
    return AT(face->base, line)[v] + face->gain * flux;
}

/* The flux limiter: how far from the low-order flux towards `wanted` this element can go. */
SHARED Vec flux_theta(const LwfrStep *step, const FaceSide *face, int line, const Vec *low,
                      const Vec *wanted, Mask lanes) {
    State with_low;
    State with_wanted;
    ACROSS (v, NV) {
        with_low[v] = fictitious_update(face, line, v, low[v]);
        with_wanted[v] = fictitious_update(face, line, v, wanted[v]);
    }
    return theta(step, with_low, with_wanted, LIMITED_SHARE, lanes);
}

/* The mean after twice the step under a source alone. */
INLINE void advance_by_source(const Vec *mean, const Vec *source_mean, double dt, Vec *u) {
    ACROSS (v, NV) {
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
    field_mean(step, predictor->id, predictor->s, safe);
    field_mean(step, predictor->id, predictor->S, wanted);
    advance_by_source(mean, wanted, step->dt / 2, at_end);
    advance_by_source(mean, safe, step->dt, safe);
    advance_by_source(mean, wanted, step->dt, wanted);
    Vec speed[DIMENSIONS];
    UNROLLED (axis, DIMENSIONS) {
        speed[axis] = eq_speed(EQ, at_end, predictor->places[POINTS / 2], step->t, axis);
    }
    Vec rate = element_rate(step, predictor->id, speed);
    work->source_rate = vec_select(live, vec_max(rate, work->source_rate), work->source_rate);

    Constraints floor;
    Mask sound = is_admissible_and_finite(step, safe);
    floor_from(step, safe, LIMITED_SHARE, floor);
    if (mask_any(live & ~sound)) {
        ask_halvings(work, 1);
    }
    Mask at_risk = live & sound & ~(clears(step, wanted, floor) & state_is_finite(wanted));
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
