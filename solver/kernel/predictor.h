/* The predictor: the averages over the step of the flux, source and state, from each element's own
 * values alone. */
#ifndef LWFR_SOLVER_KERNEL_PREDICTOR_H
#define LWFR_SOLVER_KERNEL_PREDICTOR_H

#include "solver/kernel/implicit.h"
#include "solver/kernel/runge_kutta.h"
#include "solver/kernel/source_predictor.h"
#include "solver/kernel/steady.h"

/* Where the block's points and face points are. */
INLINE void predict_places(const LwfrStep *step, Predictor *predictor, BlockId id,
                           FaceSide **sides) {
    EACH (p, POINTS) {
        point_place(step, id, p, predictor->places[p]);
    }
    UNROLLED (side, SIDES) {
        EACH (line, LINES) {
            face_place(step, id, side, line, face_side_place(sides[side], line));
        }
    }
}

/* The parts of f(0) and g(0), and the wave speeds. */
SHARED void predict_present(const LwfrStep *restrict step, Work *restrict work) {
    Predictor *predictor = &work->predictor;
    EACH (p, POINTS) {
        Vec parts[NP + 1];
        Vec speed[DIMENSIONS];
        fetch_ahead(predictor, DEGREE, 0, p);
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
INLINE Vec difference(Vec (*parts)[NP + 1], Vec present, int order, int m, int k) {
    Vec sum = stencil(order, m, PRESENT) == 0 ? EMPTY_SUM : stencil(order, m, PRESENT) * present;
    UNROLLED (early, PRESENT) {
        int late = STAGES - 1 - early;
        if (stencil(order, m, late) != 0) {
            sum += stencil(order, m, late) *
                   (m % 2 ? parts[late][k] - parts[early][k] : parts[late][k] + parts[early][k]);
        }
    }
    return sum;
}

/* The parts of f(m) and g(m), and their share of F and G. What is linear in the state needs no
 * differences: its m-th derivative is that of the state. The last m also completes U. */
INLINE void predict_flux(const LwfrStep *restrict step, Predictor *restrict predictor, int order,
                         int m) {
    EACH (p, POINTS) {
        Vec parts[STAGES][NP + 1];
        UNROLLED (turn, STAGES) {
            int stage = stage_in_turn(turn);
            if (stage == PRESENT || stencil(order, m, stage) == 0) {
                continue;
            }
            State u;
            ACROSS (v, NV) {
                u[v] = predicted(predictor, m, stage, p, v);
            }
            eq_parts(EQ, u, predictor->places[p], stage_time(step, step->dt, stage), parts[stage]);
        }
        fetch_ahead(predictor, order, m, p);
        ACROSS (k, PARTS) {
            Vec present = PART_AT(predictor->first_parts, p, k);
            Vec sum = difference(parts, present, order, m, k);
            Vec *average = &PART_AT(predictor->average_parts, p, k);
            *average = (m == 1 ? present : *average) + average_weight(m) * sum;
            if (m < order) {
                PART_AT(predictor->parts, p, k) = sum;
            }
        }
        if (m < order) {
            continue;
        }
        ACROSS (v, NV) {
            Vec average = AT(predictor->u, p)[v];
            UNROLLED (k, order) {
                average += average_weight(k + 1) * AT(predictor->du[k], p)[v];
            }
            AT(predictor->U, p)[v] = average;
        }
    }
}

/* The m-th derivatives of the fluxes and the source, and from them u(m + 1). */
INLINE void predict_derivatives(const LwfrStep *step, Work *work, int order, int m) {
    Predictor *predictor = &work->predictor;
    if (m > order || m > DEGREE) {
        return;
    }
    if (m > 0) {
        predict_flux(step, predictor, order, m);
    }
    bool driven = order == DEGREE && has_source(step);
    const Vec *s = driven ? predict_source(step, work, m) : NULL;
    s = predict_products(step, work, m, s);
    if (m < order) {
        Fluxes fluxes = {derivative(predictor, m),
                         m == 0 ? predictor->first_parts : predictor->parts};
        const Vec *base = m == 0 ? less_steady_change(step, work, NULL) : NULL;
        evolve(step, &predictor->metric, work->derivative, fluxes, base, s, predictor->du[m]);
    }
    if (driven) {
        predict_force(step, work, m);
    }
}

/* From f(0) and g(0) to F, G, S, U and all the u(m). As a loop, clang would find this too long to
 * unroll. */
INLINE void predict_averages(const LwfrStep *step, Work *work, int order) {
    work->predictor.order = order;
    predict_derivatives(step, work, order, 0);
    predict_derivatives(step, work, order, 1);
    predict_derivatives(step, work, order, 2);
    predict_derivatives(step, work, order, 3);
    predict_derivatives(step, work, order, 4);
}

/* U and F^face at one face point, from the traces of the derivatives there. Evaluating the flux at
 * the face keeps the accuracy that extrapolating it would lose. */
INLINE void predict_face_point(const LwfrStep *step, int order, int axis, Vec (*traces)[NODES],
                               FaceSide *restrict face, int line) {
    Vec parts[STAGES][NP + 1];
    Vec *state = AT(face->state, line);
    UNROLLED (turn, STAGES) {
        int stage = stage_in_turn(turn);
        if (!stage_is_used(order, stage)) {
            continue;
        }
        State u;
        ACROSS (v, NV) {
            u[v] = taylor(traces[v], order, stage);
        }
        eq_parts(EQ, u, face_side_place(face, line), stage_time(step, step->dt, stage),
                 parts[stage]);
    }
    ACROSS (v, NV) {
        Vec average = traces[v][0];
        UNROLLED (m, order) {
            average += average_weight(m + 1) * traces[v][m + 1];
        }
        state[v] = average;
    }
    ACROSS (v, NV) {
        int term = FLUX[axis][v].term;
        Vec sum = term < NV ? state[term] : EMPTY_SUM;
        UNROLLED (stage, STAGES) {
            if (term >= NV && stage_is_used(order, stage)) {
                sum += stage_weight(order, stage) * parts[stage][term - NV];
            }
        }
        AT(face->flux, line)[v] = FLUX[axis][v].factor * sum;
    }
}

INLINE void predict_faces(const LwfrStep *restrict step, Work *work, int order, FaceSide **sides) {
    UNROLLED (axis, DIMENSIONS) {
        int lines = wanted_lines(&work->predictor, axis);
        EACH (line, lines) {
            Vec traces[2][NV][NODES];
            ACROSS (v, NV) {
                UNROLLED (m, order + 1) {
                    line_traces(step, derivative(&work->predictor, m), axis, line, v,
                                &traces[0][v][m], &traces[1][v][m]);
                }
            }
            _Pragma("GCC unroll 1") EACH (end, 2) {
                predict_face_point(step, order, axis, traces[end], sides[2 * axis + end], line);
            }
        }
    }
}

SHARED void predict_fully(const LwfrStep *restrict step, Work *work, FaceSide **sides) {
    predict_averages(step, work, DEGREE);
    predict_faces(step, work, DEGREE, sides);
    set_product_sides(step, work, sides);
}

SHARED void predict_briefly(const LwfrStep *restrict step, Work *work, FaceSide **sides) {
    predict_averages(step, work, SHOCK_ORDER);
    predict_faces(step, work, SHOCK_ORDER, sides);
}

/* A source or a flux that changes in time keeps the full order, on which the rule for pulses
 * counts. */
INLINE void predict(const LwfrStep *step, Work *work, FaceSide **sides) {
    if (WITH(IMPLICIT)) {
        predict_implicitly(step, work, sides);
        return;
    }
    if (SHOCK_ORDER < DEGREE && !WITH(UNSTEADY_FLUX) && in_shock_mode(step) && !has_source(step)) {
        predict_briefly(step, work, sides);
    } else if (WITH(RUNGE_KUTTA)) {
        predict_by_stages(step, work, sides);
    } else {
        predict_fully(step, work, sides);
    }
}

#endif
