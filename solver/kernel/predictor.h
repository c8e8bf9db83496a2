/* The predictor: the averages over the step of the flux, source and state, from each element's own
 * values alone. */
#ifndef LWFR_SOLVER_KERNEL_PREDICTOR_H
#define LWFR_SOLVER_KERNEL_PREDICTOR_H

#include "solver/kernel/source.h"

/* f(m) and g(m), and their part of F and G. */
INLINE void predict_flux(const LwfrStep *step, Predictor *restrict predictor, int m) {
    EACH (p, POINTS) {
        State sum[DIMENSIONS];
        UNROLLED (axis, DIMENSIONS) {
            UNROLLED (v, NV) {
                sum[axis][v] = EMPTY_SUM;
            }
        }
        UNROLLED (stage, STAGES) {
            if (stencil(m, stage) == 0) {
                continue;
            }
            State u;
            UNROLLED (v, NV) {
                u[v] = predicted(step, predictor, m, stage, p, v);
            }
            UNROLLED (axis, DIMENSIONS) {
                State f;
                eq_flux(EQ, u, axis, f);
                UNROLLED (v, NV) {
                    sum[axis][v] += stencil(m, stage) * f[v];
                }
                if (m == 0) {
                    predictor->speed[axis][p] = eq_speed(EQ, u, axis);
                }
            }
        }
        UNROLLED (axis, DIMENSIONS) {
            Vec *average = AT(predictor->average[axis], p);
            UNROLLED (v, NV) {
                average[v] = m == 0 ? sum[axis][v] : average[v] + average_weight(m) * sum[axis][v];
                if (m > 0 && m < DEGREE) {
                    AT(predictor->f[axis], p)[v] = sum[axis][v];
                }
            }
        }
    }
}

/* The force's part of s(m). */
INLINE void predict_force(const LwfrStep *step, const Predictor *predictor, int m,
                          Vec *restrict out) {
    EACH (p, POINTS) {
        State sum;
        UNROLLED (v, NV) {
            sum[v] = EMPTY_SUM;
        }
        UNROLLED (stage, STAGES) {
            if (stencil(m, stage) == 0) {
                continue;
            }
            State u;
            State s;
            UNROLLED (v, NV) {
                u[v] = predicted(step, predictor, m, stage, p, v);
            }
            eq_force(EQ, u, predictor->drive[stage] + (ptrdiff_t)p * step->forcing.drive_count, s);
            UNROLLED (v, NV) {
                sum[v] += stencil(m, stage) * s[v];
            }
        }
        UNROLLED (v, NV) {
            AT(out, p)[v] = sum[v];
        }
    }
}

/* Adds the terms' part of s(m). */
INLINE void predict_terms(const LwfrStep *step, Work *work, int m, Vec *out) {
    const Predictor *predictor = &work->predictor;
    UNROLLED (stage, STAGES) {
        if (stencil(m, stage) == 0) {
            continue;
        }
        EACH (v, NV) {
            EACH (p, step->forcing.needs[v] ? POINTS : 0) {
                AT(work->source.states, p)[v] = predicted(step, predictor, m, stage, p, v);
            }
        }
        source_add_terms(step, work, stage_time(step, step->dt, stage), predictor->drive[stage],
                         step->forcing.drive_count, work->source.states, POINTS, stencil(m, stage),
                         out);
    }
}

/* Adds the part of s(m) to S, and leaves dt s(m) in `out`. */
INLINE void predict_source(const LwfrStep *step, Work *work, int m, Vec *restrict out) {
    Predictor *predictor = &work->predictor;
    double dt = step->dt;
    if (m == 0) {
        source_evaluate(step, work, step->t, predictor->drive[PRESENT], step->forcing.drive_count,
                        predictor->u, POINTS, predictor->s);
        EACH (i, POINTS * NV) {
            predictor->S[i] = predictor->s[i];
            out[i] = dt * predictor->s[i];
        }
        return;
    }
    if (step->forcing.has_force) {
        predict_force(step, predictor, m, out);
    } else {
        EACH (i, POINTS * NV) {
            out[i] = vec_all(0);
        }
    }
    if (step->forcing.term_count > 0) {
        predict_terms(step, work, m, out);
    }
    EACH (i, POINTS * NV) {
        /* The stencil asks about times before 0 and about states that are not admissible, where a
         * formula such as sqrt(t) has no value. The source then falls back to first order. */
        Vec s = vec_select(vec_is_finite(out[i]), out[i], vec_all(0));
        predictor->S[i] += average_weight(m) * s;
        out[i] = dt * s;
    }
}

/* From f(0), which F holds on entry, to F, G, S and all the u(m). */
SHARED void predict_averages(const LwfrStep *step, Work *work) {
    Predictor *predictor = &work->predictor;
    bool has_source = step->forcing.present;
    UNROLLED (m, NODES) {
        Vec *next = m < DEGREE ? predictor->du[m] : predictor->spare;
        if (m > 0) {
            predict_flux(step, predictor, m);
        }
        if (has_source) {
            predict_source(step, work, m, next);
        }
        if (m < DEGREE) {
            field_subtract_divergence(step, step->operators.derivative,
                                      m == 0 ? predictor->average : predictor->f,
                                      has_source ? next : NULL, next);
        }
    }
}

/* U and F^face at one face point, from the traces of the derivatives there. Evaluating the flux at
 * the face keeps the accuracy that extrapolating it would lose. */
INLINE void predict_face_point(const LwfrStep *step, int axis, Vec (*traces)[NODES],
                               Vec *restrict state, Vec *restrict flux) {
    State sum;
    UNROLLED (v, NV) {
        Vec average = traces[v][0];
        UNROLLED (m, DEGREE) {
            average += average_weight(m + 1) * traces[v][m + 1];
        }
        state[v] = average;
        sum[v] = EMPTY_SUM;
    }
    UNROLLED (stage, STAGES) {
        if (!stage_is_used(stage)) {
            continue;
        }
        State u;
        State f;
        UNROLLED (v, NV) {
            u[v] = taylor(traces[v], DEGREE, stage);
        }
        eq_flux(EQ, u, axis, f);
        UNROLLED (v, NV) {
            sum[v] += stage_weight(stage) * f[v];
        }
    }
    UNROLLED (v, NV) {
        flux[v] = sum[v];
    }
}

SHARED void predict_faces(const LwfrStep *step, const Predictor *predictor, Offer **offers) {
    UNROLLED (axis, DIMENSIONS) {
        EACH (line, LINES) {
            Vec traces[2][NV][NODES];
            UNROLLED (m, NODES) {
                UNROLLED (v, NV) {
                    line_traces(step, derivative(predictor, m), axis, line, v, &traces[0][v][m],
                                &traces[1][v][m]);
                }
            }
            _Pragma("GCC unroll 1") EACH (end, 2) {
                Offer *offer = offers[2 * axis + end];
                predict_face_point(step, axis, traces[end], AT(offer->state, line),
                                   AT(offer->flux, line));
            }
        }
    }
}

#endif
