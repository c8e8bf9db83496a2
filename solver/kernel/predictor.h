/* The predictor: the averages over the step of the flux, source and state, from each element's own
 * values alone. */
#ifndef LWFR_SOLVER_KERNEL_PREDICTOR_H
#define LWFR_SOLVER_KERNEL_PREDICTOR_H

#include "solver/kernel/source.h"

/* Asks for a state's worth of the memory that is wanted soon. Spread over the predictor's points,
 * the wait for it hides behind the arithmetic. */
INLINE void fetch_ahead(const Predictor *predictor, int m, int p) {
    enum { LINE_BYTES = 64, INTO_SECOND_LEVEL = 2 };

    int lines = (int)((NV * sizeof(Vec) + LINE_BYTES - 1) / LINE_BYTES);
    UNROLLED (i, AHEAD) {
        if (i % NODES != m) {
            continue;
        }
        const char *state = (const char *)AT(predictor->ahead[i], p);
        ACROSS (line, lines) {
            __builtin_prefetch(state + (ptrdiff_t)line * LINE_BYTES, 0, INTO_SECOND_LEVEL);
        }
    }
}

/* Where the block's points and face points are. */
INLINE void predict_places(const LwfrStep *step, Predictor *predictor, BlockId id,
                           FaceSide **sides) {
    const double *node = step->operators.node;
    EACH (p, POINTS) {
        block_place(step, id, node[node_of(0, p)], node[node_of(1, p)], predictor->places[p]);
    }
    EACH (side, SIDES) {
        EACH (line, LINES) {
            double end = side % 2;
            block_place(step, id, side < LWFR_BOTTOM ? end : node[line],
                        side < LWFR_BOTTOM ? node[line] : end, face_side_place(sides[side], line));
        }
    }
}

/* The parts of f(0) and g(0), and the wave speeds. */
SHARED void predict_present(const LwfrStep *restrict step, Work *restrict work) {
    Predictor *predictor = &work->predictor;
    EACH (p, POINTS) {
        Vec parts[NP + 1];
        Vec speed[DIMENSIONS];
        fetch_ahead(predictor, 0, p);
        eq_parts(EQ, AT(predictor->u, p), predictor->places[p], step->t, parts);
        UNROLLED (axis, DIMENSIONS) {
            speed[axis] = eq_speed(EQ, AT(predictor->u, p), predictor->places[p], step->t, axis);
        }
        ACROSS (k, PARTS) {
            PART_AT(predictor->first_parts, p, k) = parts[k];
        }
        UNROLLED (axis, DIMENSIONS) {
            predictor->speed[axis][p] = speed[axis];
        }
    }
}

/* The m-th difference of part k. Mirrored stages have the same coefficient, but for its sign where
 * m is odd. */
INLINE Vec difference(Vec (*parts)[NP + 1], Vec present, int m, int k) {
    Vec sum = stencil(m, PRESENT) == 0 ? EMPTY_SUM : stencil(m, PRESENT) * present;
    UNROLLED (early, PRESENT) {
        int late = STAGES - 1 - early;
        if (stencil(m, late) != 0) {
            sum += stencil(m, late) *
                   (m % 2 ? parts[late][k] - parts[early][k] : parts[late][k] + parts[early][k]);
        }
    }
    return sum;
}

/* The parts of f(m) and g(m), and their share of F and G. What is linear in the state needs no
 * differences: its m-th derivative is that of the state. The last m also completes U. */
INLINE void predict_flux(const LwfrStep *restrict step, Predictor *restrict predictor, int m) {
    EACH (p, POINTS) {
        Vec parts[STAGES][NP + 1];
        UNROLLED (turn, STAGES) {
            int stage = stage_in_turn(turn);
            if (stage == PRESENT || stencil(m, stage) == 0) {
                continue;
            }
            State u;
            ACROSS (v, NV) {
                u[v] = predicted(predictor, m, stage, p, v);
            }
            eq_parts(EQ, u, predictor->places[p], stage_time(step, step->dt, stage), parts[stage]);
        }
        fetch_ahead(predictor, m, p);
        ACROSS (k, PARTS) {
            Vec present = PART_AT(predictor->first_parts, p, k);
            Vec sum = difference(parts, present, m, k);
            Vec *average = &PART_AT(predictor->average_parts, p, k);
            *average = (m == 1 ? present : *average) + average_weight(m) * sum;
            if (m < DEGREE) {
                PART_AT(predictor->parts, p, k) = sum;
            }
        }
        if (m < DEGREE) {
            continue;
        }
        ACROSS (v, NV) {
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
        const Vec *gradient =
            predictor->coefficients[stage] + (ptrdiff_t)p * step->source.coefficient_count;
        State u;
        ACROSS (v, NV) {
            u[v] = predicted(predictor, m, stage, p, v);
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
            EACH (p, step->source.needs[v] ? POINTS : 0) {
                AT(work->source.states, p)[v] = predicted(predictor, m, stage, p, v);
            }
        }
        source_add_terms(step, work, stage_time(step, step->dt, stage),
                         predictor->coefficients[stage], step->source.coefficient_count,
                         work->source.states, POINTS, stencil(m, stage), out);
    }
}

/* Completes s(m) in `out`, and adds its share to S. */
INLINE void sum_source(const LwfrStep *restrict step, Predictor *predictor, int m, bool has_terms,
                       Vec *out) {
    EACH (p, POINTS) {
        State s;
        ACROSS (v, NV) {
            s[v] = has_terms ? AT(out, p)[v] : EMPTY_SUM;
        }
        if (!has_terms || step->source.has_force) {
            predict_force(step, predictor, m, p, s);
        }
        ACROSS (v, NV) {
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

/* From f(0) and g(0) to F, G, S, U and all the u(m). */
SHARED void predict_averages(const LwfrStep *step, Work *work) {
    Predictor *predictor = &work->predictor;
    UNROLLED (m, NODES) {
        if (m > 0) {
            predict_flux(step, predictor, m);
        }
        const Vec *s = has_source(step) ? predict_source(step, work, m) : NULL;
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
                               FaceSide *restrict face, int line) {
    Vec parts[STAGES][NP + 1];
    Vec *state = AT(face->state, line);
    UNROLLED (turn, STAGES) {
        int stage = stage_in_turn(turn);
        if (!stage_is_used(stage)) {
            continue;
        }
        State u;
        ACROSS (v, NV) {
            u[v] = taylor(traces[v], DEGREE, stage);
        }
        eq_parts(EQ, u, face_side_place(face, line), stage_time(step, step->dt, stage),
                 parts[stage]);
    }
    ACROSS (v, NV) {
        Vec average = traces[v][0];
        UNROLLED (m, DEGREE) {
            average += average_weight(m + 1) * traces[v][m + 1];
        }
        state[v] = average;
    }
    ACROSS (v, NV) {
        int term = FLUX[axis][v].term;
        Vec sum = term < NV ? state[term] : EMPTY_SUM;
        UNROLLED (stage, STAGES) {
            if (term >= NV && stage_is_used(stage)) {
                sum += stage_weight(stage) * parts[stage][term - NV];
            }
        }
        AT(face->flux, line)[v] = FLUX[axis][v].factor * sum;
    }
}

SHARED void predict_faces(const LwfrStep *restrict step, Work *work, FaceSide **sides) {
    UNROLLED (axis, DIMENSIONS) {
        EACH (line, LINES) {
            Vec traces[2][NV][NODES];
            ACROSS (v, NV) {
                UNROLLED (m, NODES) {
                    line_traces(step, derivative(&work->predictor, m), axis, line, v,
                                &traces[0][v][m], &traces[1][v][m]);
                }
            }
            _Pragma("GCC unroll 1") EACH (end, 2) {
                predict_face_point(step, axis, traces[end], sides[2 * axis + end], line);
            }
        }
    }
}

#endif
