/* The rules by which a source shortens the step. Each looks at a batch of blocks in a row. */
#ifndef LWFR_SOLVER_KERNEL_SOURCE_STEP_H
#define LWFR_SOLVER_KERNEL_SOURCE_STEP_H

#include <string.h>

#include "solver/kernel/admissibility.h"
#include "solver/kernel/force.h"
#include "solver/kernel/newton.h"
#include "solver/kernel/pulse.h"
#include "solver/kernel/source.h"

/* A part of a variable's size: by less than this a step may pass the point where a source switches.
 */
static const double SWITCH_TOLERANCE = 0.004;

/* Leaves the source's Jacobian in `values`, from differences towards one side. Scaling row i by
 * 1 / size_i and column j by size_j leaves the products J_ij J_ji unchanged. */
SHARED void differentiate_source(const LwfrStep *step, Work *work, const Vec *coefficients,
                                 const Vec *mean, double nudge) {
    SourceWork *source = &work->source;
    State size;
    eq_size(EQ, mean, size);
    EACH (i, NV + 1) {
        ACROSS (v, NV) {
            AT(source->states, i)[v] = v == i ? mean[v] + nudge * size[v] : mean[v];
        }
    }
    source_evaluate(step, work, step->t, coefficients, 0, source->states, NV + 1, source->values);
    EACH (v, NV) {
        Vec scale = 1 / (nudge * size[v]);
        ACROSS (i, NV) {
            Vec *entry = AT(source->values, i) + v;
            *entry = (*entry - AT(source->values, NV)[v]) * scale;
        }
    }
}

/* Stiffness: the root of the sum of |J_ij J_ji|, with J the source's Jacobian at the mean. A switch
 * is not stiff, and shows only in the difference that crosses it, so the smaller one counts. */
static void measure_stiffness(const LwfrStep *step, Work *work, BlockId first, int blocks) {
    SourceWork *source = &work->source;
    source_locate(step, work, LWFR_AT_CENTRES, first, blocks);
    source_coefficients(step, work, LWFR_AT_CENTRES, first, blocks, step->t,
                        source->coefficients[0]);
    EACH (b, blocks) {
        const Vec *mean = block_at(step, step->now, block_after(first, b)) + MEAN;
        const Vec *coefficients =
            source->coefficients[0] + (ptrdiff_t)b * step->source.coefficient_count;
        differentiate_source(step, work, coefficients, mean, NUDGE);
        if (step->source.switches) {
            memcpy(source->first_order, source->values, NV * sizeof(State));
            differentiate_source(step, work, coefficients, mean, -NUDGE);
            EACH (i, NV * NV) {
                source->values[i] =
                    vec_min(vec_abs(source->values[i]), vec_abs(source->first_order[i]));
            }
        }
        Vec sum = {0};
        EACH (i, NV) {
            ACROSS (v, NV) {
                sum += vec_abs(AT(source->values, i)[v] * AT(source->values, v)[i]);
            }
        }
        Mask counts = block_live(step, block_after(first, b)) & vec_is_finite(sum);
        work->rate = vec_select(counts, vec_max(vec_sqrt(sum), work->rate), work->rate);
    }
}

/* The hypothesis of the source limiter: the mean stays admissible under twice the step of the
 * first-order source. */
static void check_source_admissibility(const LwfrStep *step, Work *work, BlockId first,
                                       int blocks) {
    SourceWork *source = &work->source;
    int parts = step->source.coefficient_count;
    source_locate(step, work, LWFR_AT_POINTS, first, blocks);
    source_coefficients(step, work, LWFR_AT_POINTS, first, blocks, step->t,
                        source->coefficients[0]);
    EACH (b, blocks) {
        BlockId id = block_after(first, b);
        const Vec *block = block_at(step, step->now, id);
        State source_mean;
        source_evaluate(step, work, step->t,
                        source->coefficients[0] + (ptrdiff_t)b * POINTS * parts, parts, block,
                        POINTS, source->values);
        field_mean(step, id, source->values, source_mean);
        Mask unsettled = block_live(step, id);
        double dt = step->dt;
        for (int halvings = 0;; halvings++) {
            State u;
            advance_by_source(block + MEAN, source_mean, dt, u);
            unsettled &= ~is_admissible_and_finite(step, u);
            if (!mask_any(unsettled)) {
                ask_halvings(work, halvings);
                break;
            }
            if (halvings == LWFR_MAX_HALVINGS) {
                note_fault(step, id, u, unsettled, work->tally);
                break;
            }
            dt /= 2;
        }
    }
}

/* Whether a step passes a switch by too much at any of a block's points, whose source is `s`. Along
 * the two steps that the predictor looks ahead, a jump shows in the second difference. */
static bool passes_switch(const LwfrStep *step, Work *work, BlockId id, const Vec *coefficients,
                          const Vec *s, double dt) {
    SourceWork *source = &work->source;
    const Vec *block = block_at(step, step->now, id);
    Vec *ahead[] = {source->values, source->first_order};
    Mask passes = {0};
    EACH (n, 2) {
        EACH (i, POINTS * NV) {
            source->states[i] = block[i] + (n + 1) * dt * s[i];
        }
        source_evaluate(step, work, step->t, coefficients, step->source.coefficient_count,
                        source->states, POINTS, ahead[n]);
    }
    EACH (p, POINTS) {
        State size;
        eq_size(EQ, AT(block, p), size);
        EACH (v, NV) {
            Vec bend = AT(s, p)[v] - 2 * AT(ahead[0], p)[v] + AT(ahead[1], p)[v];
            passes |= dt * vec_abs(bend) > SWITCH_TOLERANCE * size[v];
        }
    }
    return mask_any(passes & block_live(step, id));
}

static void check_source_switch(const LwfrStep *step, Work *work, BlockId first, int blocks) {
    int parts = step->source.coefficient_count;
    source_locate(step, work, LWFR_AT_POINTS, first, blocks);
    source_coefficients(step, work, LWFR_AT_POINTS, first, blocks, step->t,
                        work->source.coefficients[0]);
    EACH (b, blocks) {
        BlockId id = block_after(first, b);
        const Vec *coefficients = work->source.coefficients[0] + (ptrdiff_t)b * POINTS * parts;
        Vec *s = work->predictor.s;
        source_evaluate(step, work, step->t, coefficients, parts, block_at(step, step->now, id),
                        POINTS, s);
        /* One halving at a time, so that an element's companions cannot change the outcome. */
        ask_halvings(work, passes_switch(step, work, id, coefficients, s, step->dt));
    }
}

/* A weighted sum over times of the source at the means in `states`. The force is linear in the
 * slopes of the potential, so only those are summed, or just their amplitudes. */
typedef struct {
    Vec slopes[SITES][DIMENSIONS];
    Vec *terms;
} FrozenSum;

INLINE void begin_frozen_sum(const LwfrStep *step, int blocks, Vec *terms, FrozenSum *sum) {
    sum->terms = terms;
    EACH (b, is_separable(step) ? step->source.field_count : blocks) {
        UNROLLED (axis, DIMENSIONS) {
            sum->slopes[b][axis] = EMPTY_SUM;
        }
    }
    EACH (b, blocks) {
        ACROSS (v, NV) {
            AT(terms, b)[v] = EMPTY_SUM;
        }
    }
}

SHARED void add_frozen_source(const LwfrStep *step, Work *work, BlockId first, int blocks, double t,
                              double weight, FrozenSum *restrict sum) {
    SourceWork *source = &work->source;
    int sites = is_separable(step) ? step->source.field_count : blocks;
    source_coefficients(step, work, is_separable(step) ? LWFR_AT_UNITS : LWFR_AT_CENTRES, first,
                        sites, t, source->coefficients[0]);
    int parts = step->source.coefficient_count;
    const Vec *slopes = source->coefficients[0];
    int forced = step->source.has_force ? sites : 0;
    for (int b = 0; b < forced; b++, slopes += parts) {
        UNROLLED (axis, DIMENSIONS) {
            sum->slopes[b][axis] += weight * slopes[axis];
        }
    }
    if (step->source.term_count > 0) {
        source_add_terms(step, work, t, source->coefficients[0], parts, source->states, blocks,
                         weight, sum->terms);
    }
}

/* Adds the force to the terms. */
INLINE void end_frozen_sum(const LwfrStep *step, const Work *work, BlockId first, int blocks,
                           FrozenSum *sum) {
    int count = is_separable(step) ? step->source.field_count : 0;
    const Vec *fields = stored_fields(step, LWFR_AT_CENTRES, first);
    EACH (b, step->source.has_force ? blocks : 0) {
        UNROLLED (axis, DIMENSIONS) {
            Vec slope = count > 0 ? EMPTY_SUM : sum->slopes[b][axis];
            EACH (i, count) {
                slope += fields[b * count + i] * sum->slopes[i][axis];
            }
            eq_add_force(EQ, AT(work->source.states, b), axis, slope, AT(sum->terms, b));
        }
    }
}

#if WITH(IMPLICIT)
static void damp_pulse_error(const LwfrStep *step, Work *work, BlockId first, int blocks, double dt,
                             Vec *error) {
    Site site = {.t = step->t, .coefficients = work->source.coefficients[0]};
    source_coefficients(step, work, LWFR_AT_CENTRES, first, blocks, step->t,
                        work->source.coefficients[0]);
    EACH (b, blocks) {
        block_centre(step, block_after(first, b), site.at);
        damp_change(step, &site, AT(work->source.states, b), dt, AT(error, b));
        site.coefficients += step->source.coefficient_count;
    }
}
#else
#define damp_pulse_error(...) (void)0
#endif

/* How much the scheme's average of the source over dt exceeds the true one, with the state frozen
 * at the mean. Returns whether all is finite. */
SHARED bool measure_pulse_error(const LwfrStep *step, Work *work, BlockId first, int blocks,
                                double dt, bool first_order, Vec *error) {
    FrozenSum sum;
    begin_frozen_sum(step, blocks, error, &sum);
    if (WITH(IMPLICIT)) {
        static const double times[] = {1. / 2, 2. / 3, 1};
        static const double weights[] = {2, -3. / 2, 1. / 2};
        EACH (n, 3) {
            add_frozen_source(step, work, first, blocks, step->t + times[n] * dt, weights[n], &sum);
        }
    }
    UNROLLED (stage, WITH(IMPLICIT) ? 0 : STAGES) {
        if (first_order ? stage == PRESENT : stage_is_used(DEGREE, stage)) {
            add_frozen_source(step, work, first, blocks, stage_time(step, dt, stage),
                              first_order ? 1 : stage_weight(DEGREE, stage), &sum);
        }
    }
    int samples = pulse_samples(step, dt);
    EACH (n, samples) {
        add_frozen_source(step, work, first, blocks, pulse_time(step, dt, n, samples),
                          -1.0 / samples, &sum);
    }
    end_frozen_sum(step, work, first, blocks, &sum);
    damp_pulse_error(step, work, first, blocks, dt, error);
    Mask finite = ~(Mask){0};
    EACH (b, blocks) {
        finite &= state_is_finite(AT(error, b));
    }
    return !mask_any(~finite);
}

static void check_source_pulse(const LwfrStep *step, Work *work, BlockId first, int blocks) {
    Vec *means = work->source.states;
    Mask unsettled[SITES];
    source_locate(step, work, LWFR_AT_CENTRES, first, blocks);
    EACH (b, blocks) {
        const Vec *block = block_at(step, step->now, block_after(first, b));
        unsettled[b] = block_live(step, block_after(first, b));
        ACROSS (v, NV) {
            AT(means, b)[v] = block[MEAN + v];
        }
    }
    double dt = step->dt;
    int halvings = 0;
    for (; halvings < LWFR_MAX_HALVINGS; halvings++) {
        Vec *error = work->source.values;
        Mask any = {0};
        if (!measure_pulse_error(step, work, first, blocks, dt, false, error)) {
            /* As in the predictor, a formula with no value at some stage is taken at first order.
             */
            measure_pulse_error(step, work, first, blocks, dt, true, work->source.first_order);
            EACH (i, blocks * NV) {
                error[i] =
                    vec_select(vec_is_finite(error[i]), error[i], work->source.first_order[i]);
            }
        }
        EACH (b, blocks) {
            State size;
            Mask missed = {0};
            eq_size(EQ, AT(means, b), size);
            ACROSS (v, NV) {
                missed |= dt * vec_abs(AT(error, b)[v]) > PULSE_TOLERANCE * size[v];
            }
            unsettled[b] &= missed;
            any |= unsettled[b];
        }
        if (!mask_any(any)) {
            break;
        }
        dt /= 2;
    }
    ask_halvings(work, halvings);
}

#endif
