/* A boundary state that is a formula of the state just inside, as at an inlet or an outlet.
 *
 * The inside is the trace, which keeps the order. But a wave that enters, and that the formula
 * merely copies, would feed on its own extrapolation. Like all at an outflow, such a wave is taken
 * from the mean along the normal. */
#ifndef LWFR_SOLVER_KERNEL_INSIDE_H
#define LWFR_SOLVER_KERNEL_INSIDE_H

#include <string.h>

#include "solver/kernel/neighbours.h"
#include "solver/kernel/source.h"
#include "solver/kernel/theta.h"

/* Those of the iteration for a matrix's sign, which tell the direction of a wave at a fiftieth of
 * the greatest speed; and of squaring. */
enum { SIGN_ROUNDS = 12, SQUARINGS = 5 };

#define COLD static __attribute__((cold, noinline))

/* Replaces the state inside by the one outside. */
COLD void apply_condition(const LwfrStep *step, Work *work, LwfrStage condition, const Vec *at,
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

/* Gives weight * a b + keep * a. */
SHARED void multiply(Matrix a, Matrix b, double weight, double keep, Matrix product) {
    EACH (v, NV) {
        EACH (w, NV) {
            Vec sum = EMPTY_SUM;
            ACROSS (k, NV) {
                sum += a[v][k] * b[k][w];
            }
            product[v][w] = weight * sum + keep * a[v][w];
        }
    }
}

/* Sets matrices[0] to the Jacobian of the inward flux over the wave speed, and matrices[1] to that
 * of the condition, at a state. */
COLD void linearise(const LwfrStep *step, Work *work, int side, LwfrStage condition, const Vec *at,
                    const Vec *u) {
    Vec inward = (side % 2 ? -1 : 1) / eq_speed(EQ, u, at, step->t, side / 2);
    State size;
    State base[2];
    eq_size(EQ, u, size);
    for (int w = -1; w < NV; w++) {
        State values[2];
        EACH (v, NV) {
            values[1][v] = v == w ? u[v] + NUDGE * size[v] : u[v];
        }
        eq_flux(EQ, values[1], at, step->t, side / 2, values[0]);
        apply_condition(step, work, condition, at, step->t, values[1]);
        EACH (v, w < 0 ? 0 : NV) {
            work->matrices[0][v][w] = inward * (values[0][v] - base[0][v]) / (NUDGE * size[w]);
            work->matrices[1][v][w] = (values[1][v] - base[1][v]) / (NUDGE * size[w]);
        }
        if (w < 0) {
            memcpy(base, values, sizeof base);
        }
    }
}

/* Sets matrices[0] to the projection on the waves that enter and are copied. It is a high power of
 * the condition's Jacobian, taken on the entering waves alone: what the condition fixes dies out of
 * that. */
COLD void find_copied_waves(const LwfrStep *step, Work *work, int side, LwfrStage condition,
                            const Vec *at, const Vec *u) {
    Matrix *matrices = work->matrices;
    linearise(step, work, side, condition, at, u);
    EACH (round, SIGN_ROUNDS) {
        multiply(matrices[0], matrices[0], 1, 0, matrices[2]);
        multiply(matrices[0], matrices[2], -0.5, 1.5, matrices[3]);
        memcpy(matrices[0], matrices[3], sizeof(Matrix));
    }
    EACH (v, NV) {
        matrices[3][v][v] += 1;
    }
    multiply(matrices[3], matrices[1], 0.5, 0, matrices[0]);
    EACH (round, SQUARINGS) {
        multiply(matrices[0], matrices[0], 1, 0, matrices[2]);
        memcpy(matrices[0], matrices[2], sizeof(Matrix));
    }
}

/* What turns those waves of the trace into the mean's. */
COLD void find_shift(const LwfrStep *step, const Work *work, int side, int line,
                     const FaceSide *inner, Vec *shift) {
    State size;
    Mask sound = ~(Mask){0};
    memset(shift, 0, sizeof(State));
    EACH (w, NV) {
        Vec difference = -AT(inner->state, line)[w];
        EACH (node, NODES) {
            difference += step->operators.weight[node] *
                          AT(work->predictor.U, point_of(side / 2, line, node))[w];
        }
        EACH (v, NV) {
            shift[v] += work->matrices[0][v][w] * difference;
        }
    }
    eq_size(EQ, work->predictor.u + MEAN, size);
    EACH (v, NV) {
        sound &= vec_abs(shift[v]) <= size[v];
    }
    EACH (v, NV) {
        shift[v] = vec_select(sound, shift[v], vec_all(0));
    }
}

/* The trace at that part of the step, or the edge where that is no state to go by. */
COLD void trace_within_step(const LwfrStep *step, const Predictor *predictor, int side, int line,
                            double part, const FaceSide *inner, const Vec *shift, Vec *u) {
    EACH (v, NV) {
        u[v] = vec_all(0);
        if (WITH(IMPLICIT)) {
            /* That predictor has no derivatives, so this is the line with the right average. */
            Vec traces[2];
            Vec averages[2];
            line_traces(step, predictor->u, side / 2, line, v, &traces[0], &traces[1]);
            line_traces(step, predictor->U, side / 2, line, v, &averages[0], &averages[1]);
            u[v] = traces[side % 2] + 2 * part * (averages[side % 2] - traces[side % 2]);
            continue;
        }
        for (int m = predictor->order; m >= 0; m--) {
            Vec traces[2];
            line_traces(step, derivative(predictor, m), side / 2, line, v, &traces[0], &traces[1]);
            u[v] = traces[side % 2] + part / (m + 1) * u[v];
        }
        u[v] += shift[v];
    }
    Mask trusted = (inner->alpha < 1) & is_admissible(step, u);
    EACH (v, NV) {
        u[v] = vec_select(trusted, u[v], AT(inner->edge, line)[v]);
    }
}

/* Sets the outer side at a point, in those lanes. Its waves count towards the next step. */
COLD void set_outer_point(const LwfrStep *step, Work *work, int side, int line, LwfrStage condition,
                          Mask lanes, const FaceSide *inner, FaceSide *outer) {
    BlockId id = work->predictor.id;
    Place at = {0};
    State edge;
    State shift;
    State averages[2] = {0};
    Vec speed[DIMENSIONS];
    face_place(step, id, side, line, at);
    memcpy(edge, AT(inner->edge, line), sizeof edge);
    apply_condition(step, work, condition, at, half_time(step), edge);
    Mask bad = lanes & block_live(step, id) & ~is_admissible_and_finite(step, edge);
    if (mask_any(bad)) {
        note_fault(step, id, edge, bad, work->tally);
        work->tally->bad_boundary = true;
    }
    find_shift(step, work, side, line, inner, shift);
    EACH (n, NODES) {
        double t = step->t + step->operators.node[n] * step->dt;
        State u;
        State flux;
        trace_within_step(step, &work->predictor, side, line, step->operators.node[n], inner, shift,
                          u);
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

/* Sets the outer side of the block just predicted, where it touches a piece with such a state. */
COLD void ghost_from_inside(const LwfrStep *step, Work *work, int side, Mask touching,
                            const FaceSide *inner, FaceSide *outer) {
    const LwfrBoundaryData *boundary = &step->boundaries[side];
    BlockId id = work->predictor.id;
    Place at = {0};
    face_place(step, id, side, LINES / 2, at);
    EACH (piece, LWFR_MAX_PIECES) {
        bool linearised = false;
        EACH (line, boundary->conditions[piece] != NULL ? LINES : 0) {
            Mask lanes =
                touching & boundary_lanes(step, id, side, line, LWFR_FIRST_CONDITION + piece);
            if (!mask_any(lanes)) {
                continue;
            }
            if (!linearised) {
                find_copied_waves(step, work, side, boundary->condition_stages[piece], at,
                                  AT(inner->state, LINES / 2));
                linearised = true;
            }
            set_outer_point(step, work, side, line, boundary->condition_stages[piece], lanes, inner,
                            outer);
        }
    }
}

#endif
