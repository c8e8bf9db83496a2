/* The last stage of a step: the scaling limiter, which makes every point as admissible as the mean,
 * and the items that the next step reads from the block. */
#ifndef LWFR_SOLVER_KERNEL_SCALING_H
#define LWFR_SOLVER_KERNEL_SCALING_H

#include "solver/kernel/modal_indicator.h"
#include "solver/kernel/vacuum.h"

/* The share of the mean's constraints that every point and trace keeps. */
static const double SCALING_SHARE = WITH(VACUUM) ? 0 : 1e-10;

/* Where a point or trace keeps less than this share, its waves are looked at too. */
static const double THIN_SHARE = 0.5;

/* `sharp` gives a gas's element with a bad trace to the subcells, which read only its points.
 * Scaling for that trace would spread the shock over the whole element. So it goes beside a vacuum,
 * where scaling would move a lake's shore. */
INLINE int guarded_traces(const LwfrStep *step) {
    return WITH(VACUUM) || (PLAIN_GAS && !WITH(STEADY) && limits_by(step, SHARP)) ? 0
                                                                                  : SIDES * LINES;
}

/* The least value of each constraint over `count` states. */
SHARED void least_constraints(const LwfrStep *step, const Vec *states, int count, Vec *least) {
    Constraints so_far;
    ACROSS (k, NC) {
        so_far[k] = vec_all(INFINITY);
    }
    EACH (i, count) {
        Constraints values;
        eq_constraints(EQ, AT(states, i), values);
        ACROSS (k, NC) {
            /* The first operand wins unless it is NaN, and minus infinity then stands for that. */
            so_far[k] = vec_min(vec_max(values[k], vec_all(-INFINITY)), so_far[k]);
        }
    }
    ACROSS (k, NC) {
        least[k] = so_far[k];
    }
}

/* traces[side][line] of a field. */
SHARED void field_traces(const LwfrStep *step, const Vec *field, Vec *restrict traces) {
    UNROLLED (axis, DIMENSIONS) {
        EACH (line, LINES) {
            ACROSS (v, NV) {
                line_traces(step, field, axis, line, v, AT(traces, 2 * axis * LINES + line) + v,
                            AT(traces, (2 * axis + 1) * LINES + line) + v);
            }
        }
    }
}

/* Draws the points towards the mean in `lanes`, and updates `least`. Returns where it did. */
SHARED Mask scale_towards_mean(const LwfrStep *step, Vec *block, const Vec *traces, Mask lanes,
                               Vec *least) {
    Constraints floor;
    admissible_floor(step, floor);
    const Vec *mean = block + MEAN;
    Vec part = vec_all(1);
    EACH (i, POINTS + guarded_traces(step)) {
        const Vec *u = i < POINTS ? AT(block, i) : AT(traces, i - POINTS);
        part = vec_min(
            part, (WITH(VACUUM) ? admissible_theta : theta)(step, mean, u, SCALING_SHARE, lanes));
    }
    Mask scaled = part < 1;
    /* Rounding can leave a point short. Each further round takes more, and the last one all. */
    for (int round = 10; round >= 0; round--) {
        EACH (p, POINTS) {
            ACROSS (v, NV) {
                AT(block, p)[v] = pull_back(mean[v], AT(block, p)[v], part);
            }
        }
        least_constraints(step, block, POINTS, least);
        Mask still_short = lanes & ~exceed(least, floor);
        if (!mask_any(still_short)) {
            break;
        }
        scaled |= still_short;
        part = vec_select(still_short, vec_all(1 - ldexp(1, 3 - 3 * round)), vec_all(1));
    }
    return scaled;
}

/* Whether the new means of a block are admissible. If not, the step is lost. */
INLINE bool check_mean(const LwfrStep *step, Work *work, BlockId id, const Vec *mean) {
    Mask good = is_admissible_and_finite(step, mean);
    Mask bad = block_live(step, id) & ~good;
    if (mask_any(bad)) {
        note_fault(step, id, mean, bad, work->tally);
    }
    return !mask_any(bad);
}

/* The wave speed of the mean. If that varies in space, it is the largest on a grid of 3 along each
 * axis. */
INLINE Vec element_speed(const LwfrStep *step, BlockId id, const Vec *mean, double t, int axis) {
    if (!USES_PLACE) {
        return eq_speed(EQ, mean, NULL, t, axis);
    }
    Vec largest = {0};
    EACH (i, DIMENSIONS == 1 ? 3 : DIMENSIONS == 2 ? 9 : 27) {
        Place at;
        UNROLLED (along, DIMENSIONS) {
            int index = (along == 0 ? i : along == 1 ? i / 3 : i / 9) % 3;
            at[along] = block_coordinate(step, id, along, 0.5 * index);
        }
        largest = vec_max(largest, eq_speed(EQ, mean, at, t, axis));
    }
    return largest;
}

/* The scaling limiter, for a block of `next`. Gives the least constraints of its points. */
INLINE void scale_block(const LwfrStep *step, Work *work, BlockId id, Vec *least) {
    Vec *block = block_at(step, step->next, id);
    Mask live = block_live(step, id);
    Vec traces[SIDES * LINES * NV];
    Constraints floor;
    Constraints least_of_traces;
    floor_from(step, block + MEAN, LIMITS_SPEED && !WITH(VACUUM) ? THIN_SHARE : SCALING_SHARE,
               floor);
    if (guarded_traces(step) > 0) {
        field_traces(step, block, traces);
    }
    least_constraints(step, traces, guarded_traces(step), least_of_traces);
    least_constraints(step, block, POINTS, least);
    Mask short_of = live & ~(exceed(least, floor) & exceed(least_of_traces, floor));
    if (mask_any(short_of) && !step->problem->scheme.skip_scaling) {
        work->tally->limited.scaling +=
            mask_count(scale_towards_mean(step, block, traces, short_of, least));
    }
}

/* Sets the items that the next step reads. */
INLINE void complete_block(const LwfrStep *step, Work *work, BlockId id, const Vec *least) {
    Vec *block = block_at(step, step->next, id);
    Mask live = block_live(step, id);
    UNROLLED (axis, DIMENSIONS) {
        block[SPEED + axis] = element_speed(step, id, block + MEAN, step->t + step->dt, axis);
    }
    settle_points(step, work, id, block, live);
    Vec rate = element_rate(step, id, block + SPEED);
    work->rate = vec_select(live, vec_max(rate, work->rate), work->rate);
    ACROSS (k, NC) {
        work->least[k] = vec_select(live, vec_min(least[k], work->least[k]), work->least[k]);
    }
    if (!limits_by(step, SHARP)) {
        block[ALPHA] =
            limits_by(step, BLEND) ? alpha_from_modes(step, id, block, live) : vec_all(0);
    }
}

/* Completes a block of `next` whose points and admissible mean are set. */
SHARED void finish_block(const LwfrStep *step, Work *work, BlockId id) {
    Constraints least;
    scale_block(step, work, id, least);
    complete_block(step, work, id, least);
}

#endif
