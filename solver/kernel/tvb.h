/* The TVB limiter, which makes an element linear where it is steeper than its neighbours' means
 * allow. */
#ifndef LWFR_SOLVER_KERNEL_TVB_H
#define LWFR_SOLVER_KERNEL_TVB_H

#include "solver/kernel/neighbours.h"
#include "solver/kernel/scaling.h"

/* A change smaller than this part of a variable's size is rounding. */
static const double TVB_TOLERANCE = 1e-10;

/* Limits a rise from the mean by the differences to the neighbours' means, variable by variable. */
INLINE void limit_rise(const LwfrStep *step, const Vec *rise, State *differences, Vec *kept) {
    ACROSS (v, NV) {
        kept[v] = minmod(rise[v], step->problem->scheme.tvb_beta *
                                      minmod(differences[0][v], differences[1][v]));
    }
}

#ifdef GAS
/* The same wave by wave. Limited by themselves, the conserved variables of a supersonic flow feed
 * each other's disturbances. */
INLINE void limit_rise_by_waves(const LwfrStep *step, const Vec *mean, int axis, const Vec *rise,
                                State *differences, Vec *kept) {
    State w;
    State dw;
    State waves[4];
    eq_primitive(EQ, mean, w);
    Vec c = eq_sound_speed(EQ, w, axis);
    EACH (i, 3) {
        eq_primitive_change(EQ, w, i < 2 ? differences[i] : rise, dw);
        eq_to_waves(EQ, w, c, axis, dw, waves[i]);
    }
    limit_rise(step, waves[2], waves, waves[3]);
    eq_from_waves(EQ, w, c, axis, waves[3], dw);
    eq_conserved_change(EQ, w, dw, kept);
}
#else
#define limit_rise_by_waves(...) (void)0
#endif

/* From the mean to its trace at one end, averaged along the face, in the direction of the axis. */
INLINE void measure_rise(const LwfrStep *step, BlockId id, const Vec *mean, const Vec *traces,
                         int side, Vec *rise) {
    Vec radial[NODES];
    radial_weights(step, id, radial);
    EACH (v, NV) {
        Vec trace = {0};
        EACH_LINE (line) {
            Vec weight = GEOMETRY && side >= LWFR_BOTTOM ? radial[line % NODES]
                                                         : vec_all(line_weight(step, line));
            trace += weight * AT(traces, side * LINES + line)[v];
        }
        rise[v] = side % 2 ? trace - mean[v] : mean[v] - trace;
    }
}

/* The limited slope per unit of xi along an axis. Returns the lanes in which it was limited. */
SHARED Mask tvb_slope(const LwfrStep *step, BlockId id, int axis, const Vec *traces, Vec *slope) {
    const Vec *mean = block_at(step, step->next, id) + MEAN;
    Scale spacing = 1 / per_width(step, id, axis);
    Scale smooth = step->problem->scheme.tvb_m * spacing * spacing;
    State differences[2];
    State size;
    EACH (end, 2) {
        Neighbours neighbours = neighbours_find(step, step->next, id, 2 * axis + end);
        neighbours_state(step, &neighbours, id, LINES / 2, MEAN, MEAN, differences[end]);
        ACROSS (v, NV) {
            differences[end][v] =
                end ? differences[end][v] - mean[v] : mean[v] - differences[end][v];
            slope[v] = vec_all(0);
        }
    }
    eq_size(EQ, mean, size);
    Mask changed = {0};
    EACH (end, 2) {
        State rise;
        State kept;
        Mask all_small = ~(Mask){0};
        measure_rise(step, id, mean, traces, 2 * axis + end, rise);
        if (!TYPED && step->tvb_characteristic) {
            limit_rise_by_waves(step, mean, axis, rise, differences, kept);
        } else {
            limit_rise(step, rise, differences, kept);
        }
        ACROSS (v, NV) {
            all_small &= vec_abs(rise[v]) <= smooth;
        }
        ACROSS (v, NV) {
            Mask small =
                !TYPED && step->tvb_characteristic ? all_small : vec_abs(rise[v]) <= smooth;
            kept[v] = vec_select(small, rise[v], kept[v]);
            changed |= vec_abs(kept[v] - rise[v]) > TVB_TOLERANCE * size[v];
            slope[v] += kept[v];
        }
    }
    return changed;
}

static void limit_tvb(const LwfrStep *step, Work *work, BlockId id) {
    Vec *block = block_at(step, step->next, id);
    Vec traces[SIDES * LINES * NV];
    State slope[DIMENSIONS];
    Mask changed = {0};
    field_traces(step, block, traces);
    EACH (axis, DIMENSIONS) {
        changed |= tvb_slope(step, id, axis, traces, slope[axis]);
    }
    changed &= block_live(step, id);
    work->tally->limited.shock += mask_count(changed);
    /* The linear function pivots about the centroid. */
    Vec radial[NODES];
    Vec centroid = vec_all(GEOMETRY ? 0 : 0.5);
    radial_weights(step, id, radial);
    UNROLLED (node, GEOMETRY ? NODES : 0) {
        centroid += radial[node] * step->operators.node[node];
    }
    EACH (p, mask_any(changed) ? POINTS : 0) {
        ACROSS (v, NV) {
            Vec linear = block[MEAN + v];
            UNROLLED (axis, DIMENSIONS) {
                linear += (step->operators.node[node_of(axis, p)] -
                           (axis == 0 ? centroid : vec_all(0.5))) *
                          slope[axis][v];
            }
            AT(block, p)[v] = vec_select(changed, linear, AT(block, p)[v]);
        }
    }
}

#endif
