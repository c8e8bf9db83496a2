/* The TVB limiter, which makes an element linear where it is steeper than its neighbours' means
 * allow. */
#ifndef LWFR_SOLVER_KERNEL_TVB_H
#define LWFR_SOLVER_KERNEL_TVB_H

#include "solver/kernel/scaling.h"

/* A change smaller than this part of a variable's size is rounding. */
static const double TVB_TOLERANCE = 1e-10;

/* The limited slope per unit of xi along an axis. Returns the lanes in which it was limited. */
SHARED Mask tvb_slope(const LwfrStep *step, BlockId id, int axis, const Vec *traces, Vec *slope) {
    const LwfrScheme *scheme = &step->problem->scheme;
    const Vec *mean = block_at(step, step->next, id) + MEAN;
    double spacing = lwfr_axis_spacing(&step->problem->axes[axis]);
    State beside[2];
    State size;
    EACH (end, 2) {
        Neighbours neighbours = neighbours_find(step, step->next, id, 2 * axis + end);
        neighbours_state(step, &neighbours, id, LINES / 2, MEAN, MEAN, beside[end]);
    }
    eq_size(EQ, mean, size);
    Mask changed = {0};
    EACH (v, NV) {
        Vec allowed = scheme->tvb_beta * minmod(mean[v] - beside[0][v], beside[1][v] - mean[v]);
        slope[v] = vec_all(0);
        UNROLLED (end, 2) {
            Vec trace = {0};
            UNROLLED (line, LINES) {
                double weight = DIMENSIONS == 2 ? step->operators.weight[line] : 1;
                trace += weight * AT(traces, (2 * axis + end) * LINES + line)[v];
            }
            Vec rise = end == 0 ? mean[v] - trace : trace - mean[v];
            Vec kept = vec_select(vec_abs(rise) <= scheme->tvb_m * spacing * spacing, rise,
                                  minmod(rise, allowed));
            changed |= vec_abs(kept - rise) > TVB_TOLERANCE * size[v];
            slope[v] += kept;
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
    changed &= block_live(step, id.block);
    work->tally->limited.shock += mask_count(changed);
    EACH (p, mask_any(changed) ? POINTS : 0) {
        ACROSS (v, NV) {
            Vec linear = block[MEAN + v];
            UNROLLED (axis, DIMENSIONS) {
                linear += (step->operators.node[node_of(axis, p)] - 0.5) * slope[axis][v];
            }
            AT(block, p)[v] = vec_select(changed, linear, AT(block, p)[v]);
        }
    }
}

#endif
