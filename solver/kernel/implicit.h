/* A source that is taken implicitly, at the step of the waves.
 *
 *   predict    the stages Y_j of the implicit-explicit method ARS(4,4,3), within each element. They
 *              give F, U and the faces' sides, and the source's increment K.
 *   transport  the usual update, as if there were no source
 *   close      one more solve at each point, which ends the step in equilibrium */
#ifndef LWFR_SOLVER_KERNEL_IMPLICIT_H
#define LWFR_SOLVER_KERNEL_IMPLICIT_H

#include "solver/kernel/newton.h"
#include "solver/kernel/scaling.h"
#include "solver/kernel/steady.h"

#if WITH(IMPLICIT)

/* Y_j = r_j + dt/2 s(Y_j), where r_j is u plus multiples of what the fluxes change in a step at the
 * earlier stages, z, and of what the source does, k. The last row of the latter makes K. */
static const double STAGE_TIME[] = {0, 1. / 2, 2. / 3, 1. / 2};
static const double STAGE_WEIGHT[] = {1. / 4, 7. / 4, 3. / 4, -7. / 4};
static const double OF_FLUXES[][SOLVED_STAGES] = {
    {1. / 2}, {11. / 18, 1. / 18}, {5. / 6, -5. / 6, 1. / 2}};
static const double OF_SOURCE[][SOLVED_STAGES] = {
    {0}, {1. / 6}, {-1. / 2, 1. / 2}, {3. / 2, -3. / 2, 1. / 2}};

/* Of each constraint, which a point keeps when K is added or subtracted. With much less, a source
 * that switches off would pass its threshold by far. */
static const double INCREMENT_SHARE = 0.9;

/* K[point][unknown] of a block, and at ALPHA the blending factor of its step. */
INLINE Vec *increments(const LwfrStep *step, BlockId id) {
    return block_at(step, step->source.increments, id);
}

/* The source's coefficients at the block's points, which may be put in `space`. */
SHARED const Vec *block_coefficients(const LwfrStep *step, Work *work, BlockId id, double t,
                                     Vec *space) {
    if (step->source.coefficients_are_stored) {
        return stored_fields(step, LWFR_AT_POINTS, id);
    }
    source_locate(step, work, LWFR_AT_POINTS, id, 1);
    source_coefficients(step, work, LWFR_AT_POINTS, id, 1, t, space);
    return space;
}

INLINE void site_at(const LwfrStep *step, BlockId id, int p, const Vec *coefficients, Site *site) {
    point_place(step, id, p, site->at);
    site->coefficients = coefficients + (ptrdiff_t)p * step->source.coefficient_count;
}

/* Makes stage j + 1 and its k. A point without a root gets NaN, which hands its element to the
 * subcells. */
INLINE void solve_stage(const LwfrStep *step, Work *work, int j, const Vec *coefficients) {
    const Predictor *predictor = &work->predictor;
    ImplicitWork *stages = &work->implicit;
    Mask live = block_live(step, predictor->id);
    Site site = {.t = step->t + STAGE_TIME[j + 1] * step->dt};
    EACH (p, POINTS) {
        State r;
        Vec *y = AT(stages->Y, p);
        ACROSS (v, NV) {
            r[v] = AT(predictor->u, p)[v];
            UNROLLED (n, j + 1) {
                r[v] += OF_FLUXES[j][n] * AT(stages->z[n], p)[v];
            }
        }
        PLANNED(i, UNKNOWNS) {
            UNROLLED (n, j) {
                r[UNKNOWN[i]] += OF_SOURCE[j][n] * AT(stages->k[n], p)[i];
            }
        }
        site_at(step, predictor->id, p, coefficients, &site);
        Mask failed = solve_point(step, &site, r, vec_all(0.5 * step->dt), live, y);
        EACH (v, mask_any(failed) ? NV : 0) {
            y[v] = vec_select(failed, vec_all(NAN), y[v]);
        }
        /* Taking k from s(Y) would multiply the solve's error by the stiffness. */
        PLANNED(i, UNKNOWNS) {
            AT(stages->k[j], p)[i] = 2 * (y[UNKNOWN[i]] - r[UNKNOWN[i]]);
        }
    }
}

/* A sum over the stages, which the first one starts. */
INLINE void add_stage(Vec *sum, int j, Vec value) {
    *sum = (j > 0 ? *sum : EMPTY_SUM) + STAGE_WEIGHT[j] * value;
}

/* Adds stage j to U, F and G. Returns its fluxes. */
SHARED Fluxes average_points(const LwfrStep *step, Work *work, int j, const Vec *Y) {
    Predictor *predictor = &work->predictor;
    Field *stored = j == 0 ? predictor->first_parts : work->implicit.parts;
    EACH (p, j == 0 ? 0 : POINTS) {
        Vec parts[NP + 1];
        eq_parts(EQ, AT(Y, p), predictor->places[p], step->t + STAGE_TIME[j] * step->dt, parts);
        ACROSS (k, PARTS) {
            PART_AT(stored, p, k) = parts[k];
        }
    }
    EACH (p, POINTS) {
        ACROSS (k, PARTS) {
            add_stage(&PART_AT(predictor->average_parts, p, k), j, PART_AT(stored, p, k));
        }
        ACROSS (v, NV) {
            add_stage(AT(predictor->U, p) + v, j, AT(Y, p)[v]);
        }
    }
    return (Fluxes){Y, stored};
}

/* Adds it to the faces' U and F^face. */
SHARED void average_faces(const LwfrStep *step, int j, const Vec *Y, FaceSide **sides) {
    UNROLLED (axis, DIMENSIONS) {
        EACH (line, LINES) {
            State traces[2];
            ACROSS (v, NV) {
                line_traces(step, Y, axis, line, v, &traces[0][v], &traces[1][v]);
            }
            UNROLLED (end, 2) {
                FaceSide *face = sides[2 * axis + end];
                State flux;
                eq_flux(EQ, traces[end], face_side_place(face, line),
                        step->t + STAGE_TIME[j] * step->dt, axis, flux);
                ACROSS (v, NV) {
                    add_stage(AT(face->state, line) + v, j, traces[end][v]);
                    add_stage(AT(face->flux, line) + v, j, flux[v]);
                }
            }
        }
    }
}

SHARED void predict_implicitly(const LwfrStep *step, Work *work, FaceSide **sides) {
    Predictor *predictor = &work->predictor;
    const Vec *base = less_steady_change(step, work, NULL);
    const Vec *coefficients[2]; /* the first and the last stage are at one time */
    EACH (n, 2) {
        coefficients[n] = n > 0 && !step->source.coefficients_use_time
                              ? coefficients[0]
                              : block_coefficients(step, work, predictor->id,
                                                   step->t + STAGE_TIME[n + 1] * step->dt,
                                                   work->source.coefficients[n]);
    }
    work->implicit.halfway = coefficients[0];
    UNROLLED (j, SOLVED_STAGES + 1) {
        const Vec *Y = j == 0 ? predictor->u : work->implicit.Y;
        Fluxes fluxes = average_points(step, work, j, Y);
        const Vec *products = average_products(step, work, Y, step->t + STAGE_TIME[j] * step->dt,
                                               STAGE_WEIGHT[j], j == 0);
        average_faces(step, j, Y, sides);
        if (j < SOLVED_STAGES) {
            evolve(step, &predictor->metric, work->derivative, fluxes, base, products,
                   work->implicit.z[j]);
            solve_stage(step, work, j, coefficients[j % 2]);
        }
    }
    set_product_sides(step, work, sides);
}

/* Lets the source act on what a subcell's point changes in half a step. Without that, a flow that
 * friction holds back would cross the edges at a speed that it never reaches. */
SHARED void relax_half_step(const LwfrStep *step, const Work *work, int p, Mask lanes,
                            Vec *change) {
    Site site = {.t = half_time(step)};
    State r;
    State y;
    ACROSS (v, NV) {
        r[v] = AT(work->predictor.u, p)[v] + change[v];
    }
    site_at(step, work->predictor.id, p, work->implicit.halfway, &site);
    lanes &= ~solve_point(step, &site, r, vec_all(0.5 * step->dt), lanes, y);
    ACROSS (v, NV) {
        change[v] = vec_select(lanes, change[v] + (y[v] - r[v]), change[v]);
    }
}

/* Once the block's alpha is final. */
INLINE void keep_increment(const LwfrStep *step, const Work *work, Vec alpha) {
    Vec *K = increments(step, work->predictor.id);
    EACH (p, POINTS) {
        PLANNED(i, UNKNOWNS) {
            Vec sum = EMPTY_SUM;
            UNROLLED (n, SOLVED_STAGES) {
                sum += OF_SOURCE[SOLVED_STAGES][n] * AT(work->implicit.k[n], p)[i];
            }
            K[p * UNKNOWNS + i] = sum;
        }
    }
    K[ALPHA] = alpha;
}

/* How much of K a point can take. */
INLINE Vec increment_theta(const LwfrStep *step, const Vec *u, const Vec *K, Mask lanes) {
    Constraints floor;
    Vec part = vec_all(1);
    floor_from(step, u, INCREMENT_SHARE, floor);
    UNROLLED (end, 2) {
        State moved;
        ACROSS (v, NV) {
            moved[v] = u[v];
        }
        PLANNED(i, UNKNOWNS) {
            moved[UNKNOWN[i]] += end ? K[i] : -K[i];
        }
        Mask doubtful = lanes & ~clears(step, moved, floor);
        if (mask_any(doubtful)) {
            part = vec_min(part, admissible_theta(step, u, moved, INCREMENT_SHARE, doubtful));
        }
    }
    return part;
}

INLINE Vec mean_rate(const LwfrStep *step, BlockId id, const Vec *mean) {
    Vec speed[DIMENSIONS];
    UNROLLED (axis, DIMENSIONS) {
        speed[axis] = element_speed(step, id, mean, step->t + step->dt, axis);
    }
    return element_rate(step, id, speed);
}

/* u = v + theta K + (1 - theta/2) dt s(u). Where theta is 0, as at a shock, that is backward Euler.
 * Returns whether every point has a root; if not, the step is lost. */
SHARED bool close_points(const LwfrStep *step, Work *work, BlockId id) {
    Vec *block = block_at(step, step->next, id);
    const Vec *K = increments(step, id);
    Mask live = block_live(step, id);
    Site site = {.t = step->t + step->dt};
    const Vec *coefficients =
        block_coefficients(step, work, id, site.t, work->source.coefficients[0]);
    Mask smooth = live & (K[ALPHA] < 1);
    Vec share = vec_select(smooth, 1 - K[ALPHA], vec_all(0));
    Mask sound = live;
    EACH (p, POINTS) {
        State r;
        Vec part = share * increment_theta(step, AT(block, p), K + (ptrdiff_t)p * UNKNOWNS, smooth);
        ACROSS (v, NV) {
            r[v] = AT(block, p)[v];
        }
        PLANNED(i, UNKNOWNS) {
            r[UNKNOWN[i]] += vec_select(part > 0, part * K[p * UNKNOWNS + i], vec_all(0));
        }
        site_at(step, id, p, coefficients, &site);
        Mask failed = solve_point(step, &site, r, (1 - 0.5 * part) * step->dt, sound, AT(block, p));
        if (mask_any(failed)) {
            note_failed_solve(step, id, &site, r, failed, work->tally);
            sound &= ~failed;
        }
    }
    return !mask_any(live & ~sound);
}

/* Ends the step of a block whose transported points and admissible mean are set. No limiter
 * follows, since it would undo the equilibrium; but TVB has to, as it needs the neighbours' final
 * means. */
SHARED void close_block(const LwfrStep *step, Work *work, BlockId id) {
    Vec *block = block_at(step, step->next, id);
    Constraints least;
    scale_block(step, work, id, least);
    Vec rate = element_rate(step, id, block_at(step, step->now, id) + SPEED) -
               mean_rate(step, id, block + MEAN);
    if (!close_points(step, work, id)) {
        return;
    }
    field_mean(step, id, block, block + MEAN);
    rate += mean_rate(step, id, block + MEAN);
    work->source_rate =
        vec_select(block_live(step, id), vec_max(rate, work->source_rate), work->source_rate);
    if (check_mean(step, work, id, block + MEAN) && !limits_by(step, TVB)) {
        least_constraints(step, block, POINTS, least);
        complete_block(step, work, id, least);
    }
}

#else
#define predict_implicitly(...) (void)0
#define relax_half_step(...) (void)0
#define keep_increment(...) (void)0
#define close_block(...) (void)0
#endif

#endif
