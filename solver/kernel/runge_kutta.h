/* A cheaper predictor for 3-D: the four stages of the classical Runge-Kutta method, within each
 * element. They take 4 fluxes at a point where the Taylor polynomial takes 11 or 17, and bear the
 * same step. The order in time is four. */
#ifndef LWFR_SOLVER_KERNEL_RUNGE_KUTTA_H
#define LWFR_SOLVER_KERNEL_RUNGE_KUTTA_H

#include "solver/kernel/work.h"

#if WITH(RUNGE_KUTTA)

/* Stage j + 1 is u plus that part of what the fluxes of stage j change in a step. The stages take
 * the place of the derivatives u(j). */
enum { RK_STAGES = 4 };
static const double RK_REACH[] = {1. / 2, 1. / 2, 1};
static const double RK_WEIGHT[] = {1. / 6, 1. / 3, 1. / 3, 1. / 6};

INLINE Vec stage_average(const Vec *values) {
    return RK_WEIGHT[0] * (values[0] + values[3]) + RK_WEIGHT[1] * (values[1] + values[2]);
}

/* The parts of a stage's fluxes, and their share of F and G. The last stage also makes U. */
INLINE void add_stage_fluxes(const LwfrStep *restrict step, Predictor *restrict predictor, int j) {
    EACH (p, POINTS) {
        Vec parts[NP + 1];
        eq_parts(EQ, AT(derivative(predictor, j), p), predictor->places[p], step->t, parts);
        fetch_ahead(predictor, RK_STAGES - 1, j, p);
        ACROSS (k, PARTS) {
            Vec *average = &PART_AT(predictor->average_parts, p, k);
            *average = (j == 1 ? RK_WEIGHT[0] * PART_AT(predictor->first_parts, p, k) : *average) +
                       RK_WEIGHT[j] * parts[k];
            if (j < RK_STAGES - 1) {
                PART_AT(predictor->parts, p, k) = parts[k];
            }
        }
        ACROSS (v, j == RK_STAGES - 1 ? NV : 0) {
            Vec values[RK_STAGES];
            UNROLLED (n, RK_STAGES) {
                values[n] = AT(derivative(predictor, n), p)[v];
            }
            AT(predictor->U, p)[v] = stage_average(values);
        }
    }
}

/* U and F^face at one face point, from the traces of the stages there. */
INLINE void average_face_point(const LwfrStep *step, int axis, State *traces,
                               FaceSide *restrict face, int line) {
    State fluxes[RK_STAGES];
    UNROLLED (j, RK_STAGES) {
        eq_flux(EQ, traces[j], face_side_place(face, line), step->t, axis, fluxes[j]);
    }
    ACROSS (v, NV) {
        AT(face->state, line)
        [v] = stage_average((Vec[]){traces[0][v], traces[1][v], traces[2][v], traces[3][v]});
        AT(face->flux, line)
        [v] = stage_average((Vec[]){fluxes[0][v], fluxes[1][v], fluxes[2][v], fluxes[3][v]});
    }
}

SHARED void average_stages_at_faces(const LwfrStep *restrict step, const Predictor *predictor,
                                    FaceSide **sides) {
    UNROLLED (axis, DIMENSIONS) {
        int lines = wanted_lines(predictor, axis);
        EACH (line, lines) {
            State traces[2][RK_STAGES];
            UNROLLED (j, RK_STAGES) {
                ACROSS (v, NV) {
                    line_traces(step, derivative(predictor, j), axis, line, v, &traces[0][j][v],
                                &traces[1][j][v]);
                }
            }
            _Pragma("GCC unroll 1") EACH (end, 2) {
                average_face_point(step, axis, traces[end], sides[2 * axis + end], line);
            }
        }
    }
}

SHARED void predict_by_stages(const LwfrStep *restrict step, Work *work, FaceSide **sides) {
    Predictor *predictor = &work->predictor;
    UNROLLED (j, RK_STAGES - 1) {
        Metric metric = predictor->metric;
        UNROLLED (axis, DIMENSIONS) {
            metric.ratio[axis] *= RK_REACH[j];
        }
        Fluxes fluxes = {derivative(predictor, j),
                         j == 0 ? predictor->first_parts : predictor->parts};
        evolve(step, &metric, work->derivative, fluxes, predictor->u, NULL, predictor->du[j]);
        add_stage_fluxes(step, predictor, j + 1);
    }
    average_stages_at_faces(step, predictor, sides);
}

#else
#define predict_by_stages(...) (void)0
#endif

#endif
