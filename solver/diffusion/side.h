/* The values in a block, and what it brings to its faces. Before this comes what module.c writes:
 * the equation, and the law's ROWS, GRADIENTS and functions. */
#ifndef LWFR_SOLVER_DIFFUSION_SIDE_H
#define LWFR_SOLVER_DIFFUSION_SIDE_H

#include <stddef.h>
#include <string.h>

#include "solver/diffusion/pass.h"
#include "solver/kernel/radial.h"
#include "solver/kernel/scaling.h"

/* A state, followed by the quantities whose gradients the fluxes use. */
enum { ITEMS = NV + GRADIENTS };
typedef Vec Sample[ITEMS];
typedef Vec Slopes[GRADIENTS * LWFR_AXES];
typedef Vec Rows[ROWS];

/* What a lane holds. */
enum { IS_FLUID, IS_OUTSIDE, IS_SOLID };

typedef struct {
    Sample trace[LINES], end[LINES]; /* on the face, and at the nearest point */
    Vec slope[LINES][GRADIENTS];     /* across the face */
    Constraints least, most;         /* over the element's points and traces */
    Vec position;                    /* of the face, along its normal */
    Vec inward;                      /* from there to the opposite face */
    Vec kind;                        /* comes last */
} DiffusiveSide;

/* A thread's view of a pass. */
typedef struct {
    LwfrDiffusionPass pass;
    LwfrDiffusionTally *tally;
    Vec rate, backward_rate;
} Evaluation;

#define VECTORS_IN(type) ((int)(sizeof(type) / sizeof(Vec)))

INLINE Rows *rows_at(const LwfrStep *step, const double *array, BlockId id) {
    return (Rows *)array + block_index(step, id) * POINTS;
}

INLINE void diffusive_flux(const LwfrDiffusionPass *pass, int axis, const Vec *u, const Vec *slopes,
                           const Vec *at, Vec *flux) {
    if (axis == 0) {
        diffusion_flux_x(pass->bindings, u, slopes, at, pass->t, flux);
    } else if (axis == 1) {
        diffusion_flux_y(pass->bindings, u, slopes, at, pass->t, flux);
    } else {
        diffusion_flux_z(pass->bindings, u, slopes, at, pass->t, flux);
    }
}

/* Item k along a line of an array that has `items` for each point. */
INLINE Line fold_items(const Vec *values, int items, int axis, int line, int k) {
    Line folded;
    UNROLLED (q, HALF) {
        Vec lower = values[point_of(axis, line, q) * items + k];
        Vec upper = values[point_of(axis, line, DEGREE - q) * items + k];
        folded.even[q] = q < PAIRS ? lower + upper : lower;
        if (q < PAIRS) {
            folded.odd[q] = lower - upper;
        }
    }
    return folded;
}

/* A row of a derivative, and its mirrored row. */
INLINE void differentiate(const Line *values, const LwfrFolded *matrix_row, Vec *lower,
                          Vec *upper) {
    Line row = row_from(matrix_row);
    Vec even = line_even_part(values, &row);
    Vec odd = line_odd_part(values, &row);
    *lower = odd + even;
    *upper = odd - even;
}

SHARED void sample_block(const LwfrDiffusionPass *pass, BlockId id, Sample *restrict samples) {
    const LwfrStep *step = pass->step;
    const Vec *block = block_at(step, pass->solution, id);
    const Rows *increment = pass->increment != NULL ? rows_at(step, pass->increment, id) : NULL;
    EACH (p, POINTS) {
        Place at;
        State u;
        point_place(step, id, p, at);
        ACROSS (v, NV) {
            u[v] = AT(block, p)[v];
        }
        if (increment != NULL) {
            ACROSS (i, ROWS) {
                u[DIFFUSED[i]] += pass->scale * increment[p][i];
            }
        }
        ACROSS (v, NV) {
            samples[p][v] = u[v];
        }
        diffusion_quantities(pass->bindings, u, NULL, at, pass->t, samples[p] + NV);
    }
}

/* Counts the diffusivities at a state in the bound on the step. */
INLINE void note_diffusivity(Evaluation *own, const Vec *u, const Vec *slopes, const Vec *at,
                             const Vec *per_length, Mask lanes) {
    Vec bounds[DIMENSIONS * DIMENSIONS + 1];
    Vec rate = EMPTY_SUM;
    diffusion_bounds(own->pass.bindings, u, slopes, at, own->pass.t, bounds);
    UNROLLED (n, DIMENSIONS * DIMENSIONS) {
        rate += bounds[n] * (per_length[n / DIMENSIONS] * per_length[n % DIMENSIONS]);
    }
    Vec backward = -bounds[DIMENSIONS * DIMENSIONS] * (per_length[0] * per_length[0]);
    own->rate = vec_select(lanes, vec_max(rate, own->rate), own->rate);
    own->backward_rate =
        vec_select(lanes, vec_max(backward, own->backward_rate), own->backward_rate);
}

/* What stands for 1 / the width along x in that bound. An element near the axis is stiffer than a
 * flat one. */
INLINE Vec per_radial_length(Vec width, Vec centre) {
    return (GEOMETRY ? vec_sqrt(1 + 0.5 * GEOMETRY * width / centre) : vec_all(1)) / width;
}

INLINE void widen_range(const LwfrStep *step, const Vec *u, Vec *least, Vec *most) {
    Constraints values;
    eq_constraints(EQ, u, values);
    ACROSS (k, NC) {
        /* Minus infinity stands for NaN. */
        least[k] = vec_min(vec_max(values[k], vec_all(-INFINITY)), least[k]);
        most[k] = vec_max(values[k], most[k]);
    }
}

/* Notes a point that is not admissible, among states that lie `stride` apart. */
static __attribute__((cold, noinline)) void find_fault(const Evaluation *own, BlockId id,
                                                       const Vec *states, int stride) {
    const LwfrStep *step = own->pass.step;
    EACH (p, POINTS) {
        Mask bad = block_live(step, id) & ~is_admissible(step, states + p * stride);
        if (mask_any(bad)) {
            note_fault(step, id, states + p * stride, bad, &own->tally->common);
        }
    }
}

INLINE void check_points(const Evaluation *own, BlockId id, const Vec *least, const Vec *states,
                         int stride) {
    Constraints floor;
    admissible_floor(own->pass.step, floor);
    if (mask_any(block_live(own->pass.step, id) & ~exceed(least, floor))) {
        find_fault(own, id, states, stride);
    }
}

INLINE void take_traces(const LwfrDiffusionPass *pass, const Sample *samples, int axis, int line,
                        Vec per_length, DiffusiveSide *restrict lower,
                        DiffusiveSide *restrict upper) {
    Line trace = row_from(&pass->step->operators.trace);
    ACROSS (k, ITEMS) {
        Line values = fold_items(samples[0], ITEMS, axis, line, k);
        Vec even = line_even_part(&values, &trace);
        Vec odd = line_odd_part(&values, &trace);
        lower->trace[line][k] = even + odd;
        upper->trace[line][k] = even - odd;
        lower->end[line][k] = samples[point_of(axis, line, 0)][k];
        upper->end[line][k] = samples[point_of(axis, line, DEGREE)][k];
        if (k >= NV) {
            Vec slopes[2];
            differentiate(&values, &pass->end_slope, &slopes[0], &slopes[1]);
            lower->slope[line][k - NV] = per_length * slopes[0];
            upper->slope[line][k - NV] = per_length * slopes[1];
        }
    }
}

/* Fills sides[SIDES], and checks that the points are admissible. */
SHARED void make_sides(const Evaluation *own, BlockId id, const Sample *samples,
                       DiffusiveSide *const *sides) {
    const LwfrStep *step = own->pass.step;
    Constraints least;
    Constraints most;
    ACROSS (k, NC) {
        least[k] = vec_all(INFINITY);
        most[k] = vec_all(-INFINITY);
    }
    EACH (p, NC > 0 ? POINTS : 0) {
        widen_range(step, samples[p], least, most);
    }
    check_points(own, id, least, samples[0], ITEMS);
    UNROLLED (axis, DIMENSIONS) {
        EACH (line, LINES) {
            take_traces(&own->pass, samples, axis, line, as_vec(per_width(step, id, axis)),
                        sides[2 * axis], sides[2 * axis + 1]);
            widen_range(step, sides[2 * axis]->trace[line], least, most);
            widen_range(step, sides[2 * axis + 1]->trace[line], least, most);
        }
    }
    Vec kind = vec_select(block_solid(step, id), vec_all(IS_SOLID), vec_all(IS_FLUID));
    UNROLLED (s, SIDES) {
        ACROSS (k, NC) {
            sides[s]->least[k] = least[k];
            sides[s]->most[k] = most[k];
        }
        sides[s]->position = block_coordinate(step, id, s / 2, s % 2);
        sides[s]->inward = as_vec((s % 2 ? -1 : 1) / per_width(step, id, s / 2));
        sides[s]->kind = vec_select(block_inside(step, id), kind, vec_all(IS_OUTSIDE));
    }
}

#endif
