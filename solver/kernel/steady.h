/* A steady state e that the scheme keeps to rounding. An element subtracts from its update that of
 * e, and shows its faces a state in which the trace of e is replaced by one that both sides share.
 *
 * One that is far below e would be drained by that, and in one with a shock the imbalance does not
 * matter. Those take the plain scheme, which faces need not know: they always carry whole fluxes.
 */
#ifndef LWFR_SOLVER_KERNEL_STEADY_H
#define LWFR_SOLVER_KERNEL_STEADY_H

#include "solver/kernel/neighbours.h"
#include "solver/kernel/products.h"
#include "solver/kernel/source.h"
#include "solver/kernel/theta.h"

#if WITH(STEADY)

/* Of each constraint of the steady mean, which the element's own must have. */
static const double STEADY_SHARE = 0.5;

INLINE const Vec *steady_block(const LwfrStep *step, BlockId id) {
    return block_at(step, step->steady, id);
}

/* At the start of the run, so that a source which changes still acts. */
static void store_steady_source(const LwfrStep *step, Work *work, BlockId id) {
    Vec *source = block_at(step, step->steady_source, id);
    memset(source, 0, sizeof(Field));
    if (has_any_source(step)) {
        Vec *coefficients = work->source.coefficients[0];
        source_locate(step, work, LWFR_AT_POINTS, id, 1);
        source_coefficients(step, work, LWFR_AT_POINTS, id, 1, step->t, coefficients);
        source_evaluate(step, work, step->t, coefficients, step->source.coefficient_count,
                        steady_block(step, id), POINTS, source);
    }
#if WITH(PRODUCTS)
    work->predictor.id = id;
    EACH (p, POINTS) {
        point_place(step, id, p, work->predictor.places[p]);
    }
    evaluate_products(step, work, steady_block(step, id), step->t, work->products.first,
                      work->products.first_q);
    EACH (i, POINTS * NV) {
        source[i] += work->products.first[i];
    }
#endif
}

SHARED Mask steady_lanes(const LwfrStep *step, BlockId id, Vec alpha) {
    Constraints floor;
    floor_from(step, steady_block(step, id) + MEAN, STEADY_SHARE, floor);
    return (alpha == 0) & clears(step, block_at(step, step->now, id) + MEAN, floor);
}

SHARED void steady_flux(const LwfrStep *step, int axis, const Vec *e, const Vec *at, Vec *flux) {
    UNROLLED (known, DIMENSIONS) {
        if (known == axis) {
            eq_flux(EQ, e, at, step->problem->time.start, known, flux);
        }
    }
}

/* The shared state at a point of a face, and its flux. */
SHARED void steady_at_face(const LwfrStep *step, BlockId id, int side, int line, Vec *e,
                           Vec *flux) {
    Neighbours beside = neighbours_find(step, step->steady, id, side);
    int own = point_of(side / 2, line, side % 2 * DEGREE) * NV;
    int other = point_of(side / 2, line, (1 - side % 2) * DEGREE) * NV;
    Place at;
    neighbours_state(step, &beside, id, line, other, own, e);
    ACROSS (v, NV) {
        e[v] = 0.5 * (e[v] + beside.own[own + v]);
    }
    face_place(step, id, side, line, at);
    steady_flux(step, side / 2, e, at, flux);
}

/* Readies the block being predicted. Where it is e itself, the update is known to vanish, and is
 * not left to rounding: a deep atmosphere would amplify that. Returns those lanes. */
SHARED Mask begin_steady(const LwfrStep *step, Work *work, Vec alpha) {
    const Predictor *predictor = &work->predictor;
    const Vec *e = steady_block(step, predictor->id);
    SteadyWork *steady = &work->steady;
    steady->on = steady_lanes(step, predictor->id, alpha);
    steady->still =
        step->source.uses_time || WITH(UNSTEADY_FLUX) || WITH(IMPLICIT) ? (Mask){0} : steady->on;
    EACH (p, POINTS) {
        Vec parts[NP + 1];
        eq_parts(EQ, AT(e, p), predictor->places[p], step->problem->time.start, parts);
        ACROSS (k, PARTS) {
            PART_AT(steady->parts, p, k) = parts[k];
        }
        ACROSS (v, NV) {
            steady->still &= AT(predictor->u, p)[v] == AT(e, p)[v];
        }
    }
    return steady->still;
}

/* Returns `base`, which may be NULL, less what `evolve` makes of e with the predictor's matrix, or
 * else with the update's. */
SHARED const Vec *less_steady_change(const LwfrStep *step, Work *work, const Vec *base) {
    const Predictor *predictor = &work->predictor;
    SteadyWork *steady = &work->steady;
    Fluxes fluxes = {steady_block(step, predictor->id), steady->parts};
    evolve(step, &predictor->metric, base == NULL ? work->derivative : work->interior, fluxes, NULL,
           block_at(step, step->steady_source, predictor->id), steady->start);
    if (GEOMETRY && base != NULL) {
        widen_traces(step, &predictor->metric, fluxes, steady->start);
    }
    EACH (i, POINTS * NV) {
        steady->start[i] = (base != NULL ? base[i] : vec_all(0)) -
                           vec_select(steady->on, steady->start[i], vec_all(0));
    }
    return steady->start;
}

/* Puts the shared state `e` in the place of `own`, with their fluxes, at a point of a side. */
SHARED void replace_steady(const LwfrStep *step, int line, const Vec *own, const Vec *own_flux,
                           const Vec *e, const Vec *flux, Mask lanes, Mask still, FaceSide *side) {
    (void)step;
    shift_quantities(step, -1, line, lanes, side);
    ACROSS (v, NV) {
        Vec *state = AT(side->state, line) + v;
        Vec *carried = AT(side->flux, line) + v;
        *state = vec_select(still, e[v], vec_select(lanes, *state - own[v] + e[v], *state));
        *carried = vec_select(still, flux[v],
                              vec_select(lanes, *carried - own_flux[v] + flux[v], *carried));
    }
    shift_quantities(step, 1, line, lanes, side);
    reset_quantities(step, line, still, side);
}

/* Comes once the block's alpha is final. */
SHARED void set_steady_sides(const LwfrStep *step, Work *work, Vec alpha, FaceSide **sides,
                             Vec *partial) {
    const Predictor *predictor = &work->predictor;
    SteadyWork *steady = &work->steady;
    steady->on &= alpha == 0;
    UNROLLED (side, SIDES) {
        EACH (line, LINES) {
            State traces[2];
            State trace_flux;
            State e;
            State flux;
            ACROSS (v, NV) {
                line_traces(step, steady_block(step, predictor->id), side / 2, line, v,
                            &traces[0][v], &traces[1][v]);
            }
            steady_flux(step, side / 2, traces[side % 2], face_side_place(sides[side], line),
                        trace_flux);
            steady_at_face(step, predictor->id, side, line, e, flux);
            replace_steady(step, line, traces[side % 2], trace_flux, e, flux, steady->on,
                           steady->still, sides[side]);
        }
    }
    EACH (i, POINTS * NV) {
        partial[i] = vec_select(steady->still, predictor->u[i], partial[i]);
    }
}

/* At a boundary, e stands beyond the `outflow` lanes. In the `given` ones, the outer state departs
 * from the shared one as the job's does from e at that very place. */
SHARED void ghost_steady(const LwfrStep *step, const Work *work, int side, int line, Mask outflow,
                         Mask given, FaceSide *outer) {
    BlockId id = work->predictor.id;
    State e;
    State flux;
    State exact[2] = {0};
    steady_at_face(step, id, side, line, e, flux);
    given &= work->steady.on;
    for (unsigned bits = mask_bits(given); bits != 0; bits &= bits - 1) {
        int lane = __builtin_ctz(bits);
        const double *values =
            step->boundaries[side].steady + boundary_point(step, id, side, line, lane) * 2 * NV;
        EACH (i, 2 * NV) {
            exact[i / NV][i % NV][lane] = values[i];
        }
    }
    ACROSS (v, NV) {
        AT(outer->edge, line)[v] = vec_select(outflow, e[v], AT(outer->edge, line)[v]);
    }
    replace_steady(step, line, exact[0], exact[1], e, flux, given & state_is_finite(exact[1]),
                   outflow, outer);
}

/* Takes the flux of e off a face's. */
INLINE void subtract_steady_flux(const LwfrStep *step, BlockId id, Vec alpha, int side,
                                 Vec *fluxes) {
    Mask on = steady_lanes(step, id, alpha);
    EACH (line, LINES) {
        State e;
        State flux;
        steady_at_face(step, id, side, line, e, flux);
        ACROSS (v, NV) {
            AT(fluxes, line)[v] -= vec_select(on, flux[v], vec_all(0));
        }
    }
}

/* Leaves the sensor at the points only the mean of that of e. */
INLINE void level_sensor(const LwfrStep *step, BlockId id, Vec *sensor) {
    const Vec *e = steady_block(step, id);
    Vec mean = {0};
    EACH (p, POINTS) {
        Vec own = eq_sensor(EQ, AT(e, p));
        sensor[p] -= own;
        mean += own * (1. / POINTS);
    }
    EACH (p, POINTS) {
        sensor[p] += mean;
    }
}

#else
#define store_steady_source(...) (void)0
#define begin_steady(...) ((Mask){0})
#define less_steady_change(step, work, base) (base)
#define set_steady_sides(...) (void)0
#define ghost_steady(...) (void)0
#define subtract_steady_flux(...) (void)0
#define level_sensor(step, id, sensor) (void)(id)
#endif

#endif
