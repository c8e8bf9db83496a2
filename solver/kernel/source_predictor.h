/* The predictor's source: its derivatives s(m) in time, and its average S over the step. */
#ifndef LWFR_SOLVER_KERNEL_SOURCE_PREDICTOR_H
#define LWFR_SOLVER_KERNEL_SOURCE_PREDICTOR_H

#include "solver/kernel/force.h"

/* The coefficients at each stage, for the blocks last located. */
SHARED void stage_coefficients(const LwfrStep *step, Work *work, LwfrSites at, BlockId id,
                               int blocks) {
    EACH (stage, STAGES) {
        if (stage_is_used(DEGREE, stage)) {
            source_coefficients(step, work, at, id, blocks, stage_time(step, step->dt, stage),
                                work->source.coefficients[stage]);
        }
    }
    if (!TYPED && step->source.has_force) {
        hold_undefined_slopes(step, &work->source, blocks * sites_per_block(at));
    }
}

/* Computes the coefficients for a batch of the blocks before `end_block`. Few of them make a longer
 * batch, over which what depends on t alone is spread. */
SHARED void prepare_batch(const LwfrStep *step, Work *work, BlockId id, int end_block) {
    enum { LONGER = 4 };
    SourceWork *source = &work->source;
    bool few = LONGER * step->source.coefficient_count <= LWFR_MAX_COEFFICIENTS;
    int most = SOURCE_BATCH * (few && !step->source.coefficients_use_place ? LONGER : 1);
    source->first = id;
    source->count = end_block - id.block < most ? end_block - id.block : most;
    source_locate(step, work, LWFR_AT_POINTS, id, source->count);
    if (step->source.coefficients_use_time) {
        stage_coefficients(step, work, LWFR_AT_POINTS, id, source->count);
    } else {
        source_coefficients(step, work, LWFR_AT_POINTS, id, source->count, step->t,
                            source->coefficients[PRESENT]);
    }
}

/* Points the predictor at a block's coefficients, or at the fields of a separable force. */
INLINE void source_prepare(const LwfrStep *step, Work *work, BlockId id, int end_block) {
    SourceWork *source = &work->source;
    Predictor *predictor = &work->predictor;
    predictor->coefficients = stored_fields(step, LWFR_AT_POINTS, id);
    if (is_separable(step) && source->count == 0) {
        source->count = step->source.field_count;
        stage_coefficients(step, work, LWFR_AT_UNITS, id, source->count);
        find_amplitude_moments(step, source);
    }
    if (is_separable(step) || step->source.coefficients_are_stored) {
        return;
    }
    if (block_row(step, id) != block_row(step, source->first) || id.block < source->first.block ||
        id.block >= source->first.block + source->count) {
        prepare_batch(step, work, id, end_block);
    }
    predictor->coefficients =
        source->coefficients[PRESENT] +
        (ptrdiff_t)(id.block - source->first.block) * POINTS * step->source.coefficient_count;
}

/* The terms' part of s(m). */
INLINE void predict_terms(const LwfrStep *step, Work *work, int m, Vec *out) {
    const Predictor *predictor = &work->predictor;
    EACH (i, POINTS * NV) {
        out[i] = vec_all(0);
    }
    UNROLLED (stage, STAGES) {
        if (stencil(DEGREE, m, stage) == 0) {
            continue;
        }
        EACH (v, NV) {
            EACH (p, step->source.needs[v] ? POINTS : 0) {
                AT(work->source.states, p)[v] = predicted(predictor, m, stage, p, v);
            }
        }
        source_add_terms(step, work, stage_time(step, step->dt, stage),
                         coefficients_at(step, predictor, stage), step->source.coefficient_count,
                         work->source.states, POINTS, stencil(DEGREE, m, stage), out);
    }
}

/* Adds the share of s(m) to S. The stencil asks about times before the start, and about states that
 * are not admissible, where a term such as sqrt(t) has no value. It then falls back to first order.
 */
SHARED void sum_terms(Predictor *predictor, const Vec *before, double weight, Vec *s) {
    EACH (p, POINTS) {
        ACROSS (v, NV) {
            Vec *term = AT(s, p) + v;
            *term = vec_select(vec_is_finite(*term), *term, vec_all(0));
            AT(predictor->S, p)[v] = AT(before, p)[v] + weight * *term;
        }
    }
}

/* Returns s(m), or NULL for zero, but for what predict_force adds. The last m makes S instead. */
INLINE const Vec *predict_source(const LwfrStep *step, Work *work, int m) {
    Predictor *predictor = &work->predictor;
    Vec *out = m == 0 ? predictor->s : m < DEGREE ? predictor->du[m] : predictor->spare;
    if (m == 0 && is_separable(step)) {
        add_force(step, work, m, true, 1, NULL, out);
    } else if (m == 0 || step->source.linear) {
        /* A steady linear source commutes with derivatives and averages in time. */
        source_evaluate(step, work, step->t, predictor->coefficients,
                        step->source.coefficient_count,
                        m < DEGREE ? derivative(predictor, m) : predictor->U, POINTS,
                        m < DEGREE ? out : predictor->S);
    } else if (step->source.term_count > 0) {
        predict_terms(step, work, m, out);
        sum_terms(predictor, m == 1 ? predictor->s : predictor->S, average_weight(m), out);
    } else {
        return NULL;
    }
    return out;
}

#endif
