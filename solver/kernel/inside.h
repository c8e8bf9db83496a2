/* A boundary state that is a formula of the state just inside, as at an inlet or an outlet. */
#ifndef LWFR_SOLVER_KERNEL_INSIDE_H
#define LWFR_SOLVER_KERNEL_INSIDE_H

#include <string.h>

#include "solver/kernel/source.h"
#include "solver/kernel/theta.h"

/* Replaces the state inside by the one outside. */
static void apply_condition(const LwfrStep *step, Work *work, LwfrStage condition, const Vec *at,
                            double t, Vec *u) {
    LwfrColumn given[LWFR_AXES + 2 * NV];
    LwfrColumn outputs[NV];
    State inside;
    State outside;
    eq_primitive(EQ, u, inside);
    EACH (axis, LWFR_AXES) {
        given[axis] = column(at + axis, 0);
    }
    EACH (v, NV) {
        given[LWFR_AXES + v] = column(u + v, 0);
        given[LWFR_AXES + NV + v] = column(inside + v, 0);
        outputs[v] = column(outside + v, 0);
    }
    lwfr_stage_run(condition, t, given, outputs, 1, work->scratch);
    eq_conserved(EQ, outside, u);
}

/* The trace at that part of the step, or the edge where that is no state to go by. */
static void trace_within_step(const LwfrStep *step, const Predictor *predictor, int side, int line,
                              double part, const FaceSide *inner, Vec *u) {
    EACH (v, NV) {
        u[v] = vec_all(0);
        for (int m = predictor->order; m >= 0; m--) {
            Vec traces[2];
            line_traces(step, derivative(predictor, m), side / 2, line, v, &traces[0], &traces[1]);
            u[v] = traces[side % 2] + part / (m + 1) * u[v];
        }
    }
    Mask trusted = (inner->alpha < 1) & is_admissible(step, u);
    EACH (v, NV) {
        u[v] = vec_select(trusted, u[v], AT(inner->edge, line)[v]);
    }
}

/* Sets the outer side at a point, in the lanes of the block just predicted that have this
 * condition. Its waves count towards the next step. */
static __attribute__((cold, noinline)) void
ghost_from_inside(const LwfrStep *step, Work *work, int side, int line, LwfrStage condition,
                  Mask lanes, const FaceSide *inner, FaceSide *outer) {
    BlockId id = work->predictor.id;
    Place at = {0};
    State edge;
    State averages[2] = {0};
    Vec speed[DIMENSIONS];
    face_place(step, id, side, line, at);
    memcpy(edge, AT(inner->edge, line), sizeof edge);
    apply_condition(step, work, condition, at, half_time(step), edge);
    Mask bad = lanes & block_live(step, id) & ~(is_admissible(step, edge) & state_is_finite(edge));
    if (mask_any(bad)) {
        note_fault(step, id, edge, bad, work->tally);
        work->tally->bad_boundary = true;
    }
    EACH (n, NODES) {
        double t = step->t + step->operators.node[n] * step->dt;
        State u;
        State flux;
        trace_within_step(step, &work->predictor, side, line, step->operators.node[n], inner, u);
        apply_condition(step, work, condition, at, t, u);
        eq_flux(EQ, u, at, t, side / 2, flux);
        EACH (v, NV) {
            averages[0][v] += step->operators.weight[n] * u[v];
            averages[1][v] += step->operators.weight[n] * flux[v];
        }
    }
    EACH (v, NV) {
        AT(outer->edge, line)[v] = vec_select(lanes, edge[v], AT(outer->edge, line)[v]);
        AT(outer->state, line)[v] = vec_select(lanes, averages[0][v], AT(outer->state, line)[v]);
        AT(outer->flux, line)[v] = vec_select(lanes, averages[1][v], AT(outer->flux, line)[v]);
    }
    EACH (axis, DIMENSIONS) {
        speed[axis] = vec_select(lanes & block_live(step, id),
                                 eq_speed(EQ, edge, at, step->t, axis), vec_all(0));
    }
    outer->speed = vec_max(speed[side / 2], outer->speed);
    work->rate = vec_max(element_rate(step, id, speed), work->rate);
}

#endif
