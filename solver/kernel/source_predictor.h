/* The predictor's source: its derivatives s(m) in time, and its average S over the step. */
#ifndef LWFR_SOLVER_KERNEL_SOURCE_PREDICTOR_H
#define LWFR_SOLVER_KERNEL_SOURCE_PREDICTOR_H

#include "solver/kernel/source.h"

/* The sum over j of c_mj j^k / k! times a slope of the potential at stage j. */
INLINE Vec slope_moment(const Vec *slopes, int m, int k) {
    Vec sum = k == 0 && m % 2 == 0 ? stencil(DEGREE, m, PRESENT) * slopes[PRESENT] : EMPTY_SUM;
    UNROLLED (early, PRESENT) {
        int late = STAGES - 1 - early;
        double weight =
            stencil(DEGREE, m, late) * (late == PRESENT + 2 ? 1 << k : 1) / FACTORIAL[k];
        if (weight != 0) {
            sum += weight *
                   ((m + k) % 2 ? slopes[late] - slopes[early] : slopes[late] + slopes[early]);
        }
    }
    return sum;
}

/* Adds the force's part of s(m) at a point. The force is linear in the state, so the sum over the
 * stages is one over the derivatives u(k), which has fewer terms. */
INLINE void predict_force(const LwfrStep *step, const Predictor *predictor, int m, int p, Vec *s) {
    UNROLLED (axis, DIMENSIONS) {
        Vec slopes[STAGES] = {0};
        Vec probe = EMPTY_SUM;
        UNROLLED (stage, STAGES) {
            if (stencil(DEGREE, m, stage) != 0) {
                slopes[stage] =
                    predictor->coefficients[stage][p * step->source.coefficient_count + axis];
                probe += slopes[stage];
            }
        }
        Mask finite = vec_is_finite(probe);
        UNROLLED (k, m + 1) {
            Vec slope = (Vec)(finite & (Mask)slope_moment(slopes, m, k));
            eq_add_force(EQ, AT(derivative(predictor, k), p), axis, slope, s);
        }
    }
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
                         predictor->coefficients[stage], step->source.coefficient_count,
                         work->source.states, POINTS, stencil(DEGREE, m, stage), out);
    }
}

/* Completes s(m) in `out`, and adds its share to S. The stencil asks about times before the start,
 * and about states that are not admissible, where a formula such as sqrt(t) has no value. The
 * source then falls back to first order. */
INLINE void sum_source(const LwfrStep *restrict step, Predictor *predictor, int m, bool has_terms,
                       Vec *out) {
    EACH (p, POINTS) {
        State s;
        ACROSS (v, NV) {
            s[v] = has_terms ? vec_select(vec_is_finite(AT(out, p)[v]), AT(out, p)[v], vec_all(0))
                             : EMPTY_SUM;
        }
        if (!has_terms || step->source.has_force) {
            predict_force(step, predictor, m, p, s);
        }
        ACROSS (v, NV) {
            Vec before = AT(m == 1 ? predictor->s : predictor->S, p)[v];
            AT(predictor->S, p)[v] = before + average_weight(m) * s[v];
            if (m < DEGREE) {
                AT(out, p)[v] = s[v];
            }
        }
    }
}

/* Returns s(m). The last m completes S instead. */
INLINE const Vec *predict_source(const LwfrStep *step, Work *work, int m) {
    Predictor *predictor = &work->predictor;
    Vec *out = m == 0 ? predictor->s : m < DEGREE ? predictor->du[m] : predictor->spare;
    if (m == 0 || step->source.linear) {
        /* A steady linear source commutes with derivatives and averages in time. */
        source_evaluate(step, work, step->t, predictor->coefficients[PRESENT],
                        step->source.coefficient_count,
                        m < DEGREE ? derivative(predictor, m) : predictor->U, POINTS,
                        m < DEGREE ? out : predictor->S);
    } else if (step->source.term_count > 0) {
        predict_terms(step, work, m, out);
        sum_source(step, predictor, m, true, out);
    } else {
        sum_source(step, predictor, m, false, out);
    }
    return out;
}

#endif
