/* The force of a potential in the predictor. It is linear in the state, so a sum over the stages is
 * one over the derivatives u(k), times moments in time of the potential's slope.
 *
 * A separable slope is a sum of fields times amplitudes of t, as that of a pulsed spot or of a
 * travelling wave is. The moments are then taken of the amplitudes, once for all points. */
#ifndef LWFR_SOLVER_KERNEL_FORCE_H
#define LWFR_SOLVER_KERNEL_FORCE_H

#include "solver/kernel/source.h"

INLINE bool is_separable(const LwfrStep *step) {
    return !TYPED && step->source.separable;
}

INLINE Vec sum_of_stages(const SourceWork *source, int i) {
    Vec sum = EMPTY_SUM;
    UNROLLED (stage, STAGES) {
        if (stage != PRESENT && stage_is_used(DEGREE, stage)) {
            sum += source->coefficients[stage][i];
        }
    }
    return sum;
}

/* A slope of the potential that has no value at some stage, as before the start, is held at its
 * present one. */
SHARED void hold_undefined_slopes(const LwfrStep *step, SourceWork *source, int sites) {
    int parts = step->source.coefficient_count;
    int count = sites * parts;
    Vec all = EMPTY_SUM;
    _Pragma("GCC unroll 4") EACH (i, count) {
        all += sum_of_stages(source, i);
    }
    EACH (i, mask_any(~vec_is_finite(all)) ? count : 0) {
        Mask defined = vec_is_finite(sum_of_stages(source, i));
        EACH (stage, i % parts < DIMENSIONS ? STAGES : 0) {
            Vec *slope = &source->coefficients[stage][i];
            *slope = vec_select(defined, *slope, source->coefficients[PRESENT][i]);
        }
    }
}

/* c_mj j^k / k!: the weight in s(m) of the force on u(k) at stage j. For the last m, it is that in
 * S - s(0) instead. */
INLINE double force_weight(int m, int k, int stage) {
    double weight = 0;
    UNROLLED (n, NODES) {
        double share = m < DEGREE ? n == m : n > 0 && n >= k ? average_weight(n) : 0;
        weight += share * stencil(DEGREE, n, stage);
    }
    UNROLLED (power, k) {
        weight *= (stage - PRESENT) / (power + 1.0);
    }
    return weight;
}

INLINE Vec add_multiple(Vec sum, double weight, Vec value) {
    return weight == 0 ? sum : sum + weight * value;
}

/* The sum of a slope of the potential over the stages, by those weights. It ignores the stages that
 * are not used. */
INLINE Vec slope_moment(const Vec *slopes, int m, int k) {
    Vec sum = add_multiple(EMPTY_SUM, force_weight(m, k, PRESENT), slopes[PRESENT]);
    UNROLLED (early, PRESENT) {
        int late = STAGES - 1 - early;
        double before = force_weight(m, k, early);
        double after = force_weight(m, k, late);
        sum = add_multiple(sum, (after + before) / 2, slopes[late] + slopes[early]);
        sum = add_multiple(sum, (after - before) / 2, slopes[late] - slopes[early]);
    }
    return sum;
}

/* From the coefficients at the unit sites, which are the amplitudes. */
SHARED void find_amplitude_moments(const LwfrStep *step, SourceWork *source) {
    EACH (i, step->source.field_count * DIMENSIONS) {
        Vec amplitudes[STAGES];
        UNROLLED (stage, STAGES) {
            amplitudes[stage] = source->coefficients[stage][i];
        }
        UNROLLED (m, NODES) {
            UNROLLED (k, m + 1) {
                source->moments[i / DIMENSIONS][i % DIMENSIONS][m][k] =
                    slope_moment(amplitudes, m, k);
            }
        }
    }
}

INLINE void separable_moments(const LwfrStep *step, const Work *work, int m, int p, int axis,
                              Vec *moments) {
    int count = step->source.field_count;
    const Vec *fields = work->predictor.coefficients + (ptrdiff_t)p * count;
    UNROLLED (k, m + 1) {
        moments[k] = EMPTY_SUM;
        /* A field that is missing has moments of zero. */
        UNROLLED (i, SHAPES) {
            moments[k] += fields[i < count ? i : 0] * work->source.moments[i][axis][m][k];
        }
    }
}

INLINE void staged_moments(const LwfrStep *step, const Work *work, int m, int p, int axis,
                           Vec *moments) {
    Vec slopes[STAGES];
    UNROLLED (stage, STAGES) {
        const Vec *all = coefficients_at(step, &work->predictor, stage);
        slopes[stage] = all[p * step->source.coefficient_count + axis];
    }
    UNROLLED (k, m + 1) {
        moments[k] = slope_moment(slopes, m, k);
    }
}

/* out = before + scale times the force's part of s(m). Nothing comes before s(0). */
INLINE void add_force(const LwfrStep *restrict step, Work *work, int m, bool separable,
                      double scale, const Vec *before, Vec *out) {
    const Predictor *predictor = &work->predictor;
    EACH (p, POINTS) {
        State sum;
        ACROSS (v, NV) {
            sum[v] = m > 0 ? AT(before, p)[v] : EMPTY_SUM;
        }
        UNROLLED (axis, DIMENSIONS) {
            Vec moments[NODES];
            State weighted;
            if (separable) {
                separable_moments(step, work, m, p, axis, moments);
            } else {
                staged_moments(step, work, m, p, axis, moments);
            }
            ACROSS (v, NV) {
                weighted[v] = EMPTY_SUM;
                UNROLLED (k, m + 1) {
                    weighted[v] += moments[k] * AT(derivative(predictor, k), p)[v];
                }
            }
            eq_add_force(EQ, weighted, axis, vec_all(scale), sum);
        }
        ACROSS (v, NV) {
            AT(out, p)[v] = sum[v];
        }
    }
}

/* Adds the force's part of dt s(m) to u(m + 1), or for the last m completes S. It comes after the
 * fluxes and the terms of that order. */
INLINE void predict_force(const LwfrStep *step, Work *work, int m) {
    Predictor *predictor = &work->predictor;
    Vec *out = m < DEGREE ? predictor->du[m] : predictor->S;
    const Vec *before = m < DEGREE || step->source.term_count > 0 ? out : predictor->s;
    double scale = m < DEGREE ? step->dt : 1;
    if (m > 0 && is_separable(step)) {
        add_force(step, work, m, true, scale, m < DEGREE ? out : predictor->s, out);
    } else if (m > 0 && !TYPED && step->source.has_force && !step->source.linear) {
        add_force(step, work, m, false, scale, before, out);
    }
}

#endif
