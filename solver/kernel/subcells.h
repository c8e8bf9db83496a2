/* The low-order scheme: finite volumes on subcells as wide as the quadrature weights, blended into
 * the elements whose alpha is not zero. */
#ifndef LWFR_SOLVER_KERNEL_SUBCELLS_H
#define LWFR_SOLVER_KERNEL_SUBCELLS_H

#include "solver/kernel/admissibility.h"
#include "solver/kernel/neighbours.h"

/* Where one edge of a point's subcell is, if the equation cares. */
INLINE void edge_place(const LwfrStep *step, const Predictor *predictor, int p, int axis, int end,
                       Vec *place) {
    if (USES_PLACE) {
        place[0] = predictor->places[p][0];
        place[1] = predictor->places[p][1];
        place[axis] += step->operators.to_edge[node_of(axis, p)][end] / step->per_spacing[axis];
    }
}

/* The states at both edges of a subcell, from a limited slope through it and its neighbours. */
INLINE void reconstruct_subcell(const LwfrStep *step, const Vec *const *u, int node, Vec beta,
                                Mask lanes, Vec *restrict lower, Vec *restrict upper) {
    const double *per_gap = step->operators.per_gap + node;
    const double *to_edge = step->operators.to_edge[node];
    double lean = step->operators.lean[node];
    State slope;
    ACROSS (v, NV) {
        Vec backward = (u[1][v] - u[0][v]) * per_gap[0];
        Vec forward = (u[2][v] - u[1][v]) * per_gap[1];
        Vec central = (1 - lean) * backward + lean * forward;
        slope[v] = minmod(beta * minmod(backward, forward), central);
    }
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
        EACH (node, NODES) {
            int p = point_of(axis, line, node);
            reconstruct_subcell(step, states + node, node, 2 - alpha, alpha > 0,
                                AT(work->edges[axis][0], p), AT(work->edges[axis][1], p));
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
        UNROLLED (axis, DIMENSIONS) {
            double ratio = 0.5 * mesh_ratio(step, axis) / step->operators.weight[node_of(axis, p)];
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

/* Replaces the first-order subcell at one end of a line, in `lanes`. */
SHARED void set_reconstructed_side(FaceSide *face, int line, const Vec *u, const Vec *edge,
                                   const Vec *inner_flux, Mask lanes) {

    ACROSS (v, NV) {
        Vec *base = AT(face->base, line) + v;
        *base = vec_select(lanes, u[v] - face->gain * inner_flux[v], *base);
        AT(face->edge, line)[v] = vec_select(lanes, edge[v], u[v]);
    }
}

/* Adds the fluxes between the subcells along an axis to their update. */
SHARED void flow_between_subcells(const LwfrStep *step, Work *work, int axis, bool reconstructed,
                                  Mask lanes, FaceSide **sides) {
    const Vec *u = work->predictor.u;
    const Vec *lower_edges = reconstructed ? work->edges[axis][0] : u;
    const Vec *upper_edges = reconstructed ? work->edges[axis][1] : u;
    EACH (node, DEGREE) {
        double out = mesh_ratio(step, axis) / step->operators.weight[node];
        double in = mesh_ratio(step, axis) / step->operators.weight[node + 1];
        EACH (line, LINES) {
            int p = point_of(axis, line, node);
            int q = point_of(axis, line, node + 1);
            State flux;
            Place at;
            edge_place(step, &work->predictor, p, axis, 1, at);
            low_order_flux(step, axis, AT(upper_edges, p), AT(lower_edges, q),
                           (const Vec *[]){at, at}, flux);
            ACROSS (v, NV) {
                AT(work->low, p)[v] -= out * flux[v];
                AT(work->low, q)[v] += in * flux[v];
            }
            if (reconstructed && node == 0) {
                set_reconstructed_side(sides[0], line, AT(u, p), AT(lower_edges, p), flux, lanes);
            }
            if (reconstructed && node == DEGREE - 1) {
                set_reconstructed_side(sides[1], line, AT(u, q), AT(upper_edges, q), flux, lanes);
            }
        }
    }
}

/* Blends the subcells' update into `partial`. Like that, it lacks the fluxes through the element's
 * faces, which both schemes share. */
SHARED void blend_subcells(const LwfrStep *step, Work *work, BlockId id, Vec alpha,
                           FaceSide **sides, Vec *partial) {
    const Predictor *predictor = &work->predictor;
    Mask blended = alpha > 0;
    bool reconstructed = WITH(BLEND) && step->muscl_hancock;
    if (reconstructed) {
        EACH (axis, DIMENSIONS) {
            reconstruct_edges(step, work, id, axis, alpha);
        }
        advance_edges(step, work, blended);
    }
    EACH (i, POINTS * NV) {
        work->low[i] = predictor->u[i];
        if (has_source(step)) {
            work->low[i] += step->dt * predictor->s[i];
        }
    }
    EACH (axis, DIMENSIONS) {
        flow_between_subcells(step, work, axis, reconstructed, blended,
                              sides + (ptrdiff_t)2 * axis);
    }
    EACH (i, POINTS * NV) {
        partial[i] = pull_back(work->low[i], partial[i], 1 - alpha);
    }
}

#endif
