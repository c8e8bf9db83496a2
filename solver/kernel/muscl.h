/* MUSCL-Hancock for any equation: the states at the subcells' edges, half a step on. */
#ifndef LWFR_SOLVER_KERNEL_MUSCL_H
#define LWFR_SOLVER_KERNEL_MUSCL_H

#include "solver/kernel/admissibility.h"
#include "solver/kernel/neighbours.h"

/* Where one edge of a point's subcell is, if the equation cares. */
INLINE void edge_place(const LwfrStep *step, const Predictor *predictor, int p, int axis, int end,
                       Vec *place) {
    if (USES_PLACE) {
        UNROLLED (other, DIMENSIONS) {
            place[other] = predictor->places[p][other];
        }
        place[axis] +=
            step->operators.to_edge[node_of(axis, p)][end] / per_width(step, predictor->id, axis);
    }
}

/* Whether slopes are those of the primitive variables, which overshoot less. */
INLINE bool limits_primitives(const LwfrStep *step) {
    return TYPED && HAS_PRIMITIVES && limits_by(step, SHARP);
}

/* The slope at the middle one of three states. */
INLINE void limit_slope(const LwfrStep *step, const Vec *const *u, int node, Vec beta, Vec *slope) {
    const double *per_gap = step->operators.per_gap + node;
    double lean = step->operators.lean[node];
    ACROSS (v, NV) {
        Vec backward = (u[1][v] - u[0][v]) * per_gap[0];
        Vec forward = (u[2][v] - u[1][v]) * per_gap[1];
        Vec central = (1 - lean) * backward + lean * forward;
        slope[v] = minmod(beta * minmod(backward, forward), central);
    }
}

/* The states at both edges of a subcell, from primitive states. They need not be admissible. */
INLINE void reconstruct_primitives(const LwfrStep *step, const Vec *const *w, int node, Vec beta,
                                   Vec *restrict lower, Vec *restrict upper) {
    State slope;
    limit_slope(step, w, node, beta, slope);
    UNROLLED (end, 2) {
        State edge;
        ACROSS (v, NV) {
            edge[v] = w[1][v] + step->operators.to_edge[node][end] * slope[v];
        }
        eq_conserved(EQ, edge, end ? upper : lower);
    }
}

/* The same from conserved states, with a slope that keeps them admissible. */
INLINE void reconstruct_subcell(const LwfrStep *step, const Vec *const *u, int node, Vec beta,
                                Mask lanes, Vec *restrict lower, Vec *restrict upper) {
    const double *to_edge = step->operators.to_edge[node];
    State slope;
    limit_slope(step, u, node, beta, slope);
    Constraints floor;
    Vec part = vec_all(1);
    floor_from(step, u[1], LIMITED_SHARE, floor);
    UNROLLED (end, 2) {
        State beyond;
        ACROSS (v, NV) {
            beyond[v] = u[1][v] + 2 * to_edge[end] * slope[v];
        }
        Mask steep = lanes & ~clears(step, beyond, floor);
        if (mask_any(steep)) {
            part = vec_min(part, theta(step, u[1], beyond, LIMITED_SHARE, steep));
        }
    }
    ACROSS (v, NV) {
        lower[v] = u[1][v] + (to_edge[0] * part) * slope[v];
        upper[v] = u[1][v] + (to_edge[1] * part) * slope[v];
    }
}

SHARED void reconstruct_edges(const LwfrStep *step, Work *work, BlockId id, int axis, Vec alpha) {
    const Vec *block = work->predictor.u;
    Neighbours below = neighbours_find(step, step->now, id, 2 * axis);
    Neighbours above = neighbours_find(step, step->now, id, 2 * axis + 1);
    EACH (line, LINES) {
        int first = point_of(axis, line, 0) * NV;
        int last = point_of(axis, line, DEGREE) * NV;
        State before;
        State after;
        const Vec *states[NODES + 2] = {[0] = before, [NODES + 1] = after};
        neighbours_state(step, &below, id, line, last, first, before);
        neighbours_state(step, &above, id, line, first, last, after);
        EACH (node, NODES) {
            states[node + 1] = AT(block, point_of(axis, line, node));
        }
        State primitive[NODES + 2];
        EACH (i, limits_primitives(step) ? NODES + 2 : 0) {
            eq_primitive(EQ, states[i], primitive[i]);
            states[i] = primitive[i];
        }
        EACH (node, NODES) {
            Vec *lower = AT(work->edges[axis][0], point_of(axis, line, node));
            Vec *upper = AT(work->edges[axis][1], point_of(axis, line, node));
            if (limits_primitives(step)) {
                reconstruct_primitives(step, states + node, node, 2 - alpha, lower, upper);
            } else {
                reconstruct_subcell(step, states + node, node, 2 - alpha, alpha > 0, lower, upper);
            }
        }
    }
}

/* Hancock's half step for the edge states. A subcell with any that is then not admissible, and
 * every subcell outside `lanes`, falls back to its point's state. */
SHARED void advance_edges(const LwfrStep *step, Work *work, Mask lanes) {
    const Predictor *predictor = &work->predictor;
    EACH (p, POINTS) {
        State change;
        ACROSS (v, NV) {
            change[v] = has_source(step) ? 0.5 * step->dt * AT(predictor->s, p)[v] : vec_all(0);
        }
        if (GEOMETRY) {
            add_geometric_source(step, &predictor->metric.radii, p, AT(predictor->u, p),
                                 predictor->places[p], 0.5 * step->dt, change);
        }
        UNROLLED (axis, DIMENSIONS) {
            Scale ratio =
                0.5 * predictor->metric.ratio[axis] / step->operators.weight[node_of(axis, p)];
            State f[2];
            UNROLLED (end, 2) {
                Place at;
                edge_place(step, predictor, p, axis, end, at);
                eq_flux(EQ, AT(work->edges[axis][end], p), at, step->t, axis, f[end]);
            }
            ACROSS (v, NV) {
                change[v] -= ratio * (f[1][v] - f[0][v]);
            }
        }
        Mask good = lanes;
        UNROLLED (side, SIDES) {
            Vec *edge = AT(work->edges[side / 2][side % 2], p);
            ACROSS (v, NV) {
                edge[v] += change[v];
            }
            good &= is_admissible(step, edge);
        }
        EACH (side, mask_any(~good) ? SIDES : 0) {
            Vec *edge = AT(work->edges[side / 2][side % 2], p);
            ACROSS (v, NV) {
                edge[v] = vec_select(good, edge[v], AT(predictor->u, p)[v]);
            }
        }
    }
}

INLINE void reconstruct(const LwfrStep *step, Work *work, BlockId id, Vec alpha) {
    EACH (axis, DIMENSIONS) {
        reconstruct_edges(step, work, id, axis, alpha);
    }
    advance_edges(step, work, alpha > 0);
}

#endif
