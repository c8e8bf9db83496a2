/* Admissibility, and the one primitive by which every limiter restores it. */
#ifndef LWFR_SOLVER_KERNEL_THETA_H
#define LWFR_SOLVER_KERNEL_THETA_H

#include "solver/kernel/block.h"

/* Finds a root to about a billionth of the interval. */
enum { BISECTIONS = 30 };

/* That part of the magnitude of constraint k below zero, if the solution may touch its bound. */
INLINE Vec below_bound(const LwfrStep *step, int k, double part) {
    return vec_all(TYPED ? -part * EQ->scales.bound[k] : 0);
}

/* The values that the constraints of an admissible state exceed. */
INLINE void admissible_floor(const LwfrStep *step, Vec *floor) {
    ACROSS (k, NC) {
        floor[k] = below_bound(step, k, LWFR_BOUND_TOLERANCE);
    }
}

/* What a limiter lets constraint k fall to: that share of its value. */
INLINE Vec limited_floor(const LwfrStep *step, int k, Vec value, double share) {
    return TYPED ? share * vec_max(value, vec_all(0)) + below_bound(step, k, LWFR_BOUND_SLACK)
                 : share * value;
}

INLINE Mask exceed(const Vec *values, const Vec *floor) {
    Mask holds = ~(Mask){0};
    ACROSS (k, NC) {
        holds &= values[k] > floor[k];
    }
    return holds;
}

/* The lanes in which every constraint of `u` exceeds its floor. A typed equation's constraints need
 * not notice a variable that is not finite. */
INLINE Mask clears(const LwfrStep *step, const Vec *u, const Vec *floor) {
    Constraints values;
    eq_constraints(EQ, u, values);
    Mask holds = exceed(values, floor);
    return TYPED ? holds & state_is_finite(u) : holds;
}

INLINE Mask is_admissible(const LwfrStep *step, const Vec *u) {
    Constraints floor;
    admissible_floor(step, floor);
    return clears(step, u, floor);
}

INLINE Mask is_admissible_and_finite(const LwfrStep *step, const Vec *u) {
    return TYPED ? is_admissible(step, u) : is_admissible(step, u) & state_is_finite(u);
}

/* That share of each constraint of `u`. */
INLINE void floor_from(const LwfrStep *step, const Vec *u, double share, Vec *floor) {
    eq_constraints(EQ, u, floor);
    ACROSS (k, NC) {
        floor[k] = limited_floor(step, k, floor[k], share);
    }
}

/* Constraint k of safe + part (wanted - safe). */
INLINE Vec constraint_between(const LwfrStep *step, const Vec *safe, const Vec *wanted, Vec part,
                              int k) {
    State u;
    Constraints values;
    ACROSS (v, NV) {
        u[v] = safe[v] + part * (wanted[v] - safe[v]);
    }
    eq_constraints(EQ, u, values);
    return values[k];
}

/* A typed system's constraints need not bound its waves: a positive depth allows any velocity, and
 * a limiter that leaves it just above zero makes one that no step can follow. So there a limited
 * state's waves are also at most this many times as fast as the safe one's. */
static const double SPEED_GROWTH = 2.5;
enum { SPEED_BISECTIONS = 10 };

enum { LIMITS_SPEED = TYPED && NV > 1 && NC > 0 };

/* The waves of safe + part (wanted - safe). Only ratios matter, so any one place will do. */
SHARED Vec speed_between(const LwfrStep *step, const Vec *safe, const Vec *wanted, Vec part) {
    State u;
    Place centre = {0};
    Vec sum = {0};
    ACROSS (v, NV) {
        u[v] = safe[v] + part * (wanted[v] - safe[v]);
    }
    UNROLLED (axis, DIMENSIONS) {
        const LwfrAxis *along = &step->problem->axes[axis];
        centre[axis] = vec_all(0.5 * (along->lower + along->upper));
    }
    UNROLLED (axis, DIMENSIONS) {
        sum += eq_speed(EQ, u, centre, step->t, axis);
    }
    return sum;
}

/* Shortens `part` in `lanes` until the waves are no faster than `most`. */
INLINE Vec limit_speed(const LwfrStep *step, const Vec *safe, const Vec *wanted, Vec most, Vec part,
                       Mask lanes) {
    Mask fast = lanes & (speed_between(step, safe, wanted, part) > most);
    Vec good = {0};
    Vec bad = part;
    EACH (iteration, mask_any(fast) ? SPEED_BISECTIONS : 0) {
        Vec middle = 0.5 * (good + bad);
        Mask holds = speed_between(step, safe, wanted, middle) <= most;
        good = vec_select(holds, middle, good);
        bad = vec_select(holds, bad, middle);
    }
    return vec_select(fast, good, part);
}

/* The function below, where it is not plainly 1. */
SHARED Vec search_theta(const LwfrStep *step, const Vec *safe, const Vec *wanted, double share,
                        Mask lanes) {
    Constraints at_safe;
    Mask hopeless = lanes & ~(is_admissible(step, safe) & state_is_finite(wanted));
    Vec part = vec_select(hopeless, vec_all(0), vec_all(1));
    eq_constraints(EQ, safe, at_safe);
    ACROSS (k, NC) {
        Vec floor = limited_floor(step, k, at_safe[k], share);
        Vec value = constraint_between(step, safe, wanted, part, k);
        Mask falls_short = lanes & ~hopeless & ~(value >= floor);
        if (!mask_any(falls_short)) {
            continue;
        }
        Vec good = {0};
        if (CONCAVE[k] || TYPED) {
            /* The secant lies below a concave function. A NaN gives 0. */
            Vec room = TYPED ? vec_max(at_safe[k] - floor, good) : at_safe[k] - floor;
            good = vec_max(part * room / (at_safe[k] - value), good);
        }
        if (TYPED && !CONCAVE[k]) {
            /* Most typed constraints are concave without our knowing, so the secant is tried. */
            Mask holds = (good > 0) & (constraint_between(step, safe, wanted, good, k) >= floor);
            part = vec_select(falls_short & holds, good, part);
            falls_short &= ~holds;
            good = vec_all(0);
        }
        if (!CONCAVE[k] && mask_any(falls_short)) {
            Vec bad = part;
            EACH (iteration, BISECTIONS) {
                Vec middle = 0.5 * (good + bad);
                Mask holds = constraint_between(step, safe, wanted, middle, k) >= floor;
                good = vec_select(holds, middle, good);
                bad = vec_select(holds, bad, middle);
            }
        }
        part = vec_select(falls_short, good, part);
    }
    return part;
}

/* How far, from 0 to 1, one may go from `safe` towards `wanted` while every constraint keeps that
 * share of its value at `safe`. It is 1 outside the lanes asked about, and 0 where `safe` is not
 * admissible or `wanted` is not finite. */
SHARED Vec admissible_theta(const LwfrStep *step, const Vec *safe, const Vec *wanted, double share,
                            Mask lanes) {
    Constraints floor;
    floor_from(step, safe, share, floor);
    Mask doubtful = lanes & ~(is_admissible(step, safe) & clears(step, wanted, floor) &
                              state_is_finite(wanted));
    return mask_any(doubtful) ? search_theta(step, safe, wanted, share, doubtful) : vec_all(1);
}

SHARED Vec slow_theta(const LwfrStep *step, const Vec *safe, const Vec *wanted, Vec part,
                      Mask lanes) {
    Vec most = SPEED_GROWTH * speed_between(step, safe, safe, vec_all(0));
    return limit_speed(step, safe, wanted, most, part, lanes & (part > 0));
}

/* The same, while the waves stay slow enough too. */
INLINE Vec theta(const LwfrStep *step, const Vec *safe, const Vec *wanted, double share,
                 Mask lanes) {
    Vec part = admissible_theta(step, safe, wanted, share, lanes);
    return LIMITS_SPEED ? slow_theta(step, safe, wanted, part, lanes) : part;
}

/* Moves `wanted` back to safe + part (wanted - safe), leaving it untouched where part is 1 and
 * ignoring it where part is 0. */
INLINE Vec pull_back(Vec safe, Vec wanted, Vec part) {
    return vec_select(part < 1, vec_select(part > 0, safe + part * (wanted - safe), safe), wanted);
}

/* Notes the first of the lanes, in which `u` is not admissible, as a fault. */
SHARED void note_fault(const LwfrStep *step, BlockId id, const Vec *u, Mask lanes,
                       LwfrTally *tally) {
    int lane = __builtin_ctz(mask_bits(lanes));
    LwfrFault fault = {true, id.block * LANES + lane, block_row(step, id),
                       .constraint = LWFR_NOT_FINITE};
    if (state_is_finite(u)[lane]) {
        Constraints values;
        Constraints floor;
        admissible_floor(step, floor);
        eq_constraints(EQ, u, values);
        fault.constraint = 0;
        while (fault.constraint < NC - 1 &&
               values[fault.constraint][lane] > floor[fault.constraint][lane]) {
            fault.constraint++;
        }
        fault.value = values[fault.constraint][lane];
    }
    lwfr_fault_merge(&tally->fault, &fault);
}

#endif
