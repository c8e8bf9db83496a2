/* The predictor: the averages over the step of the flux, source and state, from each element's own
 * values alone. */
#ifndef LWFR_SOLVER_KERNEL_PREDICTOR_H
#define LWFR_SOLVER_KERNEL_PREDICTOR_H

#include "solver/kernel/source.h"

/* Asks for a state's worth of the memory that is wanted soon. Spread over the predictor's points,
 * the wait for it hides behind the arithmetic. */
INLINE void fetch_ahead(const LwfrStep *step, const Predictor *predictor, int m, int p) {
    enum { LINE_BYTES = 64, INTO_SECOND_LEVEL = 2 };
    (void)step;
    int lines = (int)((NV * sizeof(Vec) + LINE_BYTES - 1) / LINE_BYTES);
    UNROLLED (i, AHEAD) {
        if (i % NODES != m) {
            continue;
        }
        const char *state = (const char *)AT(predictor->ahead[i], p);
        UNROLLED (line, lines) {
            __builtin_prefetch(state + (ptrdiff_t)line * LINE_BYTES, 0, INTO_SECOND_LEVEL);
        }
    }
}

/* The parts of f(0) and g(0), and the wave speeds. */
SHARED void predict_present(const LwfrStep *restrict step, Predictor *restrict predictor) {
    EACH (p, POINTS) {
        State u;
        Vec parts[NP];
        fetch_ahead(step, predictor, 0, p);
        UNROLLED (v, NV) {
            u[v] = AT(predictor->u, p)[v];
        }
        eq_parts(EQ, u, parts);
        UNROLLED (k, PARTS) {
            PART_AT(predictor->first_parts, p, k) = parts[k];
        }
        UNROLLED (axis, DIMENSIONS) {
            predictor->speed[axis][p] = eq_speed(EQ, u, axis);
        }
    }
}

/* The parts of f(m) and g(m), and their share of F and G. What is linear in the state needs no
 * differences: its m-th derivative is that of the state. The last m also completes U. */
INLINE void predict_flux(const LwfrStep *restrict step, Predictor *restrict predictor, int m) {
    EACH (p, POINTS) {
        Vec sum[PARTS];
        fetch_ahead(step, predictor, m, p);
        UNROLLED (k, PARTS) {
            sum[k] = stencil(m, PRESENT) == 0
                         ? EMPTY_SUM
                         : stencil(m, PRESENT) * PART_AT(predictor->first_parts, p, k);
        }
        /* Mirrored stages have the same coefficient, but for its sign where m is odd. */
        UNROLLED (early, PRESENT) {
            int late = STAGES - 1 - early;
            if (stencil(m, late) == 0) {
                continue;
            }
            Vec parts[2][NP];
            UNROLLED (which, 2) {
                State u;
                UNROLLED (v, NV) {
                    u[v] = predicted(step, predictor, m, which ? late : early, p, v);
                }
                eq_parts(EQ, u, parts[which]);
            }
            UNROLLED (k, PARTS) {
                Vec pair = m % 2 ? parts[1][k] - parts[0][k] : parts[1][k] + parts[0][k];
                sum[k] += stencil(m, late) * pair;
            }
        }
        UNROLLED (k, PARTS) {
            Vec before = PART_AT(m == 1 ? predictor->first_parts : predictor->average_parts, p, k);
            PART_AT(predictor->average_parts, p, k) = before + average_weight(m) * sum[k];
            if (m < DEGREE) {
                PART_AT(predictor->parts, p, k) = sum[k];
            }
        }
        if (m < DEGREE) {
            continue;
        }
        UNROLLED (v, NV) {
            Vec average = AT(predictor->u, p)[v];
            UNROLLED (k, DEGREE) {
                average += average_weight(k + 1) * AT(predictor->du[k], p)[v];
            }
            AT(predictor->U, p)[v] = average;
        }
    }
}

/* Adds the force's part of s(m) at a point. */
INLINE void predict_force(const LwfrStep *step, const Predictor *predictor, int m, int p, Vec *s) {
    UNROLLED (turn, STAGES) {
        int stage = stage_in_turn(turn);
        if (stencil(m, stage) == 0) {
            continue;
        }
        const Vec *gradient = predictor->drive[stage] + (ptrdiff_t)p * step->forcing.drive_count;
        State u;
        UNROLLED (v, NV) {
            u[v] = predicted(step, predictor, m, stage, p, v);
        }
        UNROLLED (axis, DIMENSIONS) {
            eq_add_force(EQ, u, axis, stencil(m, stage) * gradient[axis], s);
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

/* Completes s(m) in `out`, and adds its share to S. */
INLINE void sum_source(const LwfrStep *restrict step, Predictor *predictor, int m, bool has_terms,
                       Vec *out) {
    EACH (p, POINTS) {
        State s;
        UNROLLED (v, NV) {
            s[v] = has_terms ? AT(out, p)[v] : EMPTY_SUM;
        }
        if (!has_terms || step->forcing.has_force) {
            predict_force(step, predictor, m, p, s);
        }
        UNROLLED (v, NV) {
            /* The stencil asks about times before 0 and about states that are not admissible, where
             * a formula such as sqrt(t) has no value. The source then falls back to first order. */
            s[v] = vec_select(vec_is_finite(s[v]), s[v], vec_all(0));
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
    if (m == 0 || step->forcing.linear) {
        /* A steady linear source commutes with derivatives and averages in time. */
        source_evaluate(step, work, step->t, predictor->drive[PRESENT], step->forcing.drive_count,
                        m < DEGREE ? derivative(predictor, m) : predictor->U, POINTS,
                        m < DEGREE ? out : predictor->S);
    } else if (step->forcing.term_count > 0) {
        predict_terms(step, work, m, out);
        sum_source(step, predictor, m, true, out);
    } else {
        sum_source(step, predictor, m, false, out);
    }
    return out;
}

/* From f(0) and g(0) to F, G, S, U and all the u(m). */
SHARED void predict_averages(const LwfrStep *step, Work *work) {
    Predictor *predictor = &work->predictor;
    UNROLLED (m, NODES) {
        if (m > 0) {
            predict_flux(step, predictor, m);
        }
        const Vec *s = step->forcing.present ? predict_source(step, work, m) : NULL;
        if (m < DEGREE) {
            Fluxes fluxes = {derivative(predictor, m),
                             m == 0 ? predictor->first_parts : predictor->parts};
            evolve(step, step->operators.derivative, fluxes, NULL, s, predictor->du[m]);
        }
    }
}

/* U and F^face at one face point, from the traces of the derivatives there. Evaluating the flux at
 * the face keeps the accuracy that extrapolating it would lose. */
INLINE void predict_face_point(const LwfrStep *step, int axis, Vec (*traces)[NODES],
                               Vec *restrict state, Vec *restrict flux) {
    Vec sum[NP];
    UNROLLED (k, NP) {
        sum[k] = EMPTY_SUM;
    }
    UNROLLED (turn, STAGES) {
        int stage = stage_in_turn(turn);
        if (!stage_is_used(stage)) {
            continue;
        }
        State u;
        Vec parts[NP];
        UNROLLED (v, NV) {
            u[v] = taylor(traces[v], DEGREE, stage);
        }
        eq_parts(EQ, u, parts);
        UNROLLED (k, NP) {
            sum[k] += stage_weight(stage) * parts[k];
        }
    }
    State average;
    UNROLLED (v, NV) {
        average[v] = traces[v][0];
        UNROLLED (m, DEGREE) {
            average[v] += average_weight(m + 1) * traces[v][m + 1];
        }
    }
    UNROLLED (v, NV) {
        state[v] = average[v];
        flux[v] = eq_flux_from(average, sum, axis, v);
    }
}

SHARED void predict_faces(const LwfrStep *restrict step, const Predictor *predictor,
                          Offer **offers) {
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
