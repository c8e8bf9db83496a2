/* Radial symmetry: u_t + (r^k f)_r / r^k = k h / r, where k is the GEOMETRY and h the equation's
 * hoop vector. The unknown stays u: evolving r^k u would lose an order at the axis. In a Cartesian
 * kernel every factor here is 1, and every term is 0. */
#ifndef LWFR_SOLVER_KERNEL_RADIAL_H
#define LWFR_SOLVER_KERNEL_RADIAL_H

#include "solver/kernel/block.h"

typedef struct {
    Vec curvature[NODES]; /* k / r */
    Vec per_area[NODES];  /* 1 / r^k */
    /* Of the subcells' edges. They end exactly on the faces' areas, and balance a gas at rest. */
    Vec edge_area[NODES + 1];
} Radii;

SHARED void measure_radii(const LwfrStep *step, BlockId id, Radii *radii) {
    const LwfrOperators *operators = &step->operators;
    radii->edge_area[0] = area_at(block_coordinate(step, id, 0, 0));
    UNROLLED (node, NODES) {
        Vec radius = block_coordinate(step, id, 0, operators->node[node]);
        radii->curvature[node] = (double)GEOMETRY / radius;
        radii->per_area[node] = 1 / area_at(radius);
        radii->edge_area[node + 1] =
            radii->edge_area[node] + operators->weight[node] / per_width(step, id, 0) *
                                         radii->curvature[node] * area_at(radius);
    }
    radii->edge_area[NODES] = area_at(block_coordinate(step, id, 0, 1));
}

/* How much more a flux through an edge of the subcells counts at a node than in a flat mesh. */
INLINE Vec widening(const Radii *radii, int axis, int edge, int node) {
    return GEOMETRY && axis == 0 ? radii->edge_area[edge] * radii->per_area[node] : vec_all(1);
}

/* Adds `length` of time under the geometric source k (h - f) / r at a point. */
INLINE void add_geometric_source(const LwfrStep *step, const Radii *radii, int p, const Vec *u,
                                 const Vec *at, double length, Vec *sum) {
    State hoop;
    State flux;
    eq_terms(EQ, u, at, step->t, HOOP, hoop);
    eq_flux(EQ, u, at, step->t, 0, flux);
    ACROSS (v, NV) {
        sum[v] += length * radii->curvature[node_of(0, p)] * (hoop[v] - flux[v]);
    }
}

#endif
