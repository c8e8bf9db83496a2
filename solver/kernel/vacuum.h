/* A dry bed, or a vacuum: the variable DEPTH may be zero. Beside it the first-order subcells take
 * over, since polynomials cannot follow the velocity as the depth goes to zero. */
#ifndef LWFR_SOLVER_KERNEL_VACUUM_H
#define LWFR_SOLVER_KERNEL_VACUUM_H

#include "solver/kernel/products.h"
#include "solver/kernel/theta.h"

#if WITH(VACUUM)

/* Of the greatest depth in the data: an element with less than the first anywhere is thin, and a
 * point with less than the second is dry. */
static const double THIN_DEPTH = 1e-3;
static const double DRY_DEPTH = 1e-6;

/* An element is uneven if a point has less than this part of its mean depth. */
static const double UNEVEN_DEPTH = 0.5;

INLINE Vec least_depth(const Vec *block) {
    Vec least = block[DEPTH];
    EACH (p, POINTS) {
        least = vec_min(AT(block, p)[DEPTH], least);
    }
    return least;
}

SHARED Mask block_thin(const LwfrStep *step, const Vec *block) {
    Vec least = least_depth(block);
    UNROLLED (axis, DIMENSIONS) {
        EACH (line, LINES) {
            Vec traces[2];
            line_traces(step, block, axis, line, DEPTH, &traces[0], &traces[1]);
            least = vec_min(vec_min(traces[0], traces[1]), least);
        }
    }
    return least < THIN_DEPTH * EQ->scales.size[DEPTH];
}

/* Draws the velocities towards their mean until no point's waves are much faster than the mean's.
 * That keeps the depths, and the total of every variable. */
static void calm_points(const LwfrStep *step, Vec *block, Mask lanes) {
    const Vec *mean = block + MEAN;
    Vec most = SPEED_GROWTH * speed_between(step, mean, mean, vec_all(0));
    Vec part = vec_all(1);
    Field calm;
    EACH (p, POINTS) {
        const Vec *u = AT(block, p);
        ACROSS (v, NV) {
            AT(calm, p)[v] = v == DEPTH ? u[v] : mean[v] * (u[DEPTH] / mean[DEPTH]);
        }
        part = limit_speed(step, AT(calm, p), u,
                           most + speed_between(step, AT(calm, p), u, vec_all(0)), part,
                           lanes & (u[DEPTH] >= DRY_DEPTH * EQ->scales.size[DEPTH]));
    }
    EACH (i, mask_any(part < 1) ? POINTS * NV : 0) {
        block[i] = pull_back(calm[i], block[i], part);
    }
}

/* A formula that cuts the velocity off can leave a flux of mass that outruns the waves, which no
 * step keeps positive. */
INLINE Mask outruns_waves(const LwfrStep *step, const Vec *u, const Vec *at) {
    Mask outruns = {0};
    UNROLLED (axis, DIMENSIONS) {
        State flux;
        eq_flux(EQ, u, at, step->t, axis, flux);
        outruns |=
            vec_abs(flux[DEPTH]) > (1 + 1e-9) * eq_speed(EQ, u, at, step->t, axis) * u[DEPTH];
    }
    return outruns;
}

/* Completes a block after the scaling limiter. Dry points lose all but their depth, which is the
 * one place where the scheme clips. The speed of an uneven element is that of its fastest point. */
SHARED void settle_points(const LwfrStep *step, Work *work, BlockId id, Vec *block, Mask live) {
    Vec least = least_depth(block);
    Mask uneven = live & (least < UNEVEN_DEPTH * block[MEAN + DEPTH]);
    if (!mask_any(uneven | (live & (least < THIN_DEPTH * EQ->scales.size[DEPTH])))) {
        return;
    }
    calm_points(step, block, uneven);
    Mask clipped = {0};
    EACH (p, POINTS) {
        Vec *u = AT(block, p);
        Place at;
        point_place(step, id, p, at);
        u[DEPTH] = vec_max(u[DEPTH], vec_all(0));
        Mask dry =
            live &
            ((u[DEPTH] < DRY_DEPTH * EQ->scales.size[DEPTH]) |
             ((u[DEPTH] < THIN_DEPTH * EQ->scales.size[DEPTH]) & outruns_waves(step, u, at)));
        Mask loses = {0};
        ACROSS (v, NV) {
            loses |= v == DEPTH ? (Mask){0} : dry & (u[v] != 0);
            u[v] = v == DEPTH ? u[v] : vec_select(dry, vec_all(0), u[v]);
        }
        work->tally->limited.dry += mask_count(loses);
        clipped |= loses;
        UNROLLED (axis, DIMENSIONS) {
            Vec speed =
                vec_select(uneven, eq_speed(EQ, u, at, step->t + step->dt, axis), vec_all(0));
            block[SPEED + axis] = vec_max(speed, block[SPEED + axis]);
        }
    }
    State mean;
    field_mean(step, id, block, mean);
    ACROSS (v, NV) {
        block[MEAN + v] = vec_select(clipped, mean[v], block[MEAN + v]);
    }
}

#else
#define block_thin(step, block) ((Mask){0})
#define settle_points(...) (void)0
#endif

#if WITH(BED)

/* The hydrostatic reconstruction of Chen and Noelle (2017), where q is the surface. Both sides are
 * put on one bed, with the water that stands above it, so a lake is at rest against any step or
 * shore. Adds to beside[end] the products on the way there. */
INLINE void level_beds(const LwfrStep *step, int axis, Edge *edges, State *beside) {
    Vec depth[2];
    UNROLLED (end, 2) {
        depth[end] = edges[end].u[DEPTH] = vec_max(edges[end].u[DEPTH], vec_all(0));
    }
    Vec bed = vec_min(vec_max(edges[0].q[0] - depth[0], edges[1].q[0] - depth[1]),
                      vec_min(edges[0].q[0], edges[1].q[0]));
    UNROLLED (end, 2) {
        Edge *edge = &edges[end];
        Edge before = *edge;
        Vec above = vec_min(edge->q[0] - bed, depth[end]);
        Vec share = vec_select(depth[end] > 0, above / depth[end], vec_all(0));
        ACROSS (v, NV) {
            edge->u[v] *= share;
            edge->flux[v] *= share;
        }
        UNROLLED (j, NQ) {
            edge->q[j] = bed + above;
        }
        add_path(step, axis, &before, edge, vec_all(1), beside[end]);
    }
}

#else
#define level_beds(...) (void)0
#endif

#endif
