/* A shock that crosses subcells of unequal widths changes its shape, and leaves a ripple behind it.
 * What stands in the gas is damped right behind the shock. A slow shock also sends off sound waves
 * that are too long for that, so it is spread out until it sends none. */
#ifndef LWFR_SOLVER_KERNEL_RIPPLES_H
#define LWFR_SOLVER_KERNEL_RIPPLES_H

#include "solver/kernel/block.h"

typedef struct {
    /* Both are from 0 to 1. */
    Vec passed;   /* the element is behind a shock, or in it */
    Vec slowness; /* of a shock in it or beside it */
} ShockTraits;

/* 0 up to a pressure ratio of 1.25, and 1 from 1.5. */
INLINE Vec shock_strength(Vec ratio) {
    return ramp(4 * ratio - 5);
}

/* A shock is slow if it crosses the mesh at under this part of the speed of sound behind it, and
 * not at all from a fifth of that speed more. */
static const double SLOW_SHOCK = 0.7;

/* How slow a shock is between the primitive states ahead of it and behind it. The jumps of pressure
 * and velocity give its speed, whatever a contact does to the density. */
INLINE Vec slowness(const LwfrStep *step, const Vec *ahead, const Vec *behind) {
    Vec squares = EMPTY_SUM;
    Vec stresses = EMPTY_SUM;

    Vec speed = EMPTY_SUM;
    Vec sound = EMPTY_SUM;
    UNROLLED (axis, DIMENSIONS) {
        Vec jump = behind[V1 + axis] - ahead[V1 + axis];
        Vec stress = eq_normal_pressure(EQ, behind, axis) - eq_normal_pressure(EQ, ahead, axis);
        Vec c = eq_sound_speed(EQ, behind, axis);

        squares += jump * jump;
        stresses += jump * jump * stress;
        speed += jump * ahead[V1 + axis];
        sound += (jump * c) * (jump * c);
    }

    speed += stresses / (squares * ahead[RHO]);
    return ramp(1 + 5 * (SLOW_SHOCK - vec_abs(speed) / vec_sqrt(sound)));
}

/* From the primitive means of the element, and then of those beyond each side. */
SHARED ShockTraits judge_shock(const LwfrStep *step, BlockId id, State *means) {
    Vec pressure[1 + SIDES];
    Vec least = pressure[0] = eq_pressure(EQ, means[0]);
    Vec most = least;
    Vec expansion = EMPTY_SUM;
    Vec slow = {0};
    UNROLLED (side, SIDES) {
        pressure[1 + side] = eq_pressure(EQ, means[1 + side]);
        least = vec_min(least, pressure[1 + side]);
        most = vec_max(most, pressure[1 + side]);
    }
    UNROLLED (axis, DIMENSIONS) {
        expansion += (means[2 + 2 * axis][V1 + axis] - means[1 + 2 * axis][V1 + axis]) *
                     per_width(step, id, axis);
    }
    Vec strength = vec_select(expansion < 0, shock_strength(most / least), slow);
    if (mask_any(strength > 0)) {
        /* Weights that favour the extremes, where a choice would break ties unevenly. */
        State ends[2] = {0};
        Vec totals[2] = {0};
        EACH (i, 1 + SIDES) {
            Vec rise = (pressure[i] - least) / (most - least);
            UNROLLED (end, 2) {
                Vec weight = ramp(end ? 5 * rise - 4 : 1 - 5 * rise);
                totals[end] += weight;
                ACROSS (v, NV) {
                    ends[end][v] += weight * means[i][v];
                }
            }
        }
        ACROSS (v, NV) {
            ends[0][v] *= 1 / totals[0];
            ends[1][v] *= 1 / totals[1];
        }
        slow = strength * slowness(step, ends[0], ends[1]);
    }
    return (ShockTraits){shock_strength(pressure[0] / least), slow};
}

#endif
