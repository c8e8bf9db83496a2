/* MUSCL-Hancock for any equation: the states at the subcells' edges, half a step on. */
#ifndef LWFR_SOLVER_KERNEL_MUSCL_H
#define LWFR_SOLVER_KERNEL_MUSCL_H

#include "solver/kernel/admissibility.h"
#include "solver/kernel/crossing.h"
#include "solver/kernel/implicit.h"
#include "solver/kernel/neighbours.h"

/* Where one edge of a point's subcell is, if the equation cares. In an element that a jump of the
 * flux cuts, each subcell is of its point's material. */
INLINE void edge_place(const LwfrStep *step, const Predictor *predictor, int p, int axis, int end,
                       Vec *place) {
    if (KNOWS_PLACE) {
        UNROLLED (other, DIMENSIONS) {
            place[other] = predictor->places[p][other];
        }
        double reach = step->operators.to_edge[node_of(axis, p)][end] +
                       (WITH(JUMPS) ? (end ? -LWFR_ON_FACE : LWFR_ON_FACE) : 0);
        place[axis] = vec_select(block_cut(step, predictor->id), place[axis],
                                 place[axis] + reach / per_width(step, predictor->id, axis));
    }
}

/* That edge, but for its flux. */
SHARED void subcell_edge(const LwfrStep *step, const Work *work, int p, int axis, int end,
                         bool reconstructed, Edge *restrict edge) {
    const Predictor *predictor = &work->predictor;
    memcpy(edge->u, AT(reconstructed ? work->edges[axis][end] : predictor->u, p), sizeof edge->u);
    edge_place(step, predictor, p, axis, end, edge->at);
#if WITH(PRODUCTS)
    eq_quantities(EQ, edge->u, predictor->places[p], step->t, edge->q);
    UNROLLED (j, QUANTITIES_USE_PLACE ? NQ : 0) {
        edge->q[j] += reconstructed ? PART_AT(work->products.offsets[axis][end], p, j) : vec_all(0);
    }
#endif
}

/* Subtracts the products within a subcell, over that part of the step. */
INLINE void subtract_inner_paths(const LwfrStep *step, const Work *work, int p, double part,
                                 Vec *sum) {
    (void)part, (void)sum;
    EACH (axis, WITH(PRODUCTS) ? DIMENSIONS : 0) {
        Edge edges[2];
        subcell_edge(step, work, p, axis, 0, true, &edges[0]);
        subcell_edge(step, work, p, axis, 1, true, &edges[1]);
        add_path(step, axis, &edges[0], &edges[1],
                 as_vec(-part * work->predictor.metric.ratio[axis] /
                        step->operators.weight[node_of(axis, p)]),
                 sum);
    }
}

/* Whether slopes are those of the primitive variables, which overshoot less. */
INLINE bool limits_primitives(const LwfrStep *step) {
    return TYPED && HAS_PRIMITIVES && limits_by(step, SHARP);
}

/* The slope at the middle one of three states, which have `count` variables. */
INLINE void limit_slope(const LwfrStep *step, const Vec *const *u, int count, int node, Vec beta,
                        Vec *slope) {
    const double *per_gap = step->operators.per_gap + node;
    double lean = step->operators.lean[node];
    ACROSS (v, count) {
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
    limit_slope(step, w, NV, node, beta, slope);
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
    limit_slope(step, u, NV, node, beta, slope);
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

#if WITH(PRODUCTS)
/* A quantity that depends on the place has its own slope, or a level surface over a sloping bed
 * would not stay level. `outer` are the states beyond the ends of the line. */
static void reconstruct_quantities(const LwfrStep *step, Work *work, int axis, int line,
                                   const Vec *const *outer, const Mask *made_up, Vec beta) {
    const Predictor *predictor = &work->predictor;
    Vec q[NODES + 2][NQ];
    EACH (node, NODES) {
        UNROLLED (j, NQ) {
            q[node + 1][j] = PART_AT(work->products.first_q, point_of(axis, line, node), j);
        }
    }
    EACH (end, 2) {
        Place at;
        Vec *beyond = q[end ? NODES + 1 : 0];
        point_place(step, predictor->id, point_of(axis, line, 0), at);
        at[axis] = block_coordinate(step, predictor->id, axis,
                                    end ? 1 + step->operators.node[0] : -step->operators.node[0]);
        eq_quantities(EQ, outer[end], at, step->t, beyond);
        UNROLLED (j, NQ) {
            beyond[j] = vec_select(made_up[end] | ~vec_is_finite(beyond[j]), q[end ? NODES : 1][j],
                                   beyond[j]);
        }
    }
    EACH (node, NODES) {
        int p = point_of(axis, line, node);
        Vec slope[NQ];
        limit_slope(step, (const Vec *[]){q[node], q[node + 1], q[node + 2]}, NQ, node, beta,
                    slope);
        EACH (end, 2) {
            Vec of_state[NQ];
            eq_quantities(EQ, AT(work->edges[axis][end], p), predictor->places[p], step->t,
                          of_state);
            UNROLLED (j, NQ) {
                PART_AT(work->products.offsets[axis][end], p, j) =
                    q[node + 1][j] + step->operators.to_edge[node][end] * slope[j] - of_state[j];
            }
        }
    }
}

INLINE void drop_offsets(Work *work, int side, int p, Mask keep) {
    UNROLLED (j, QUANTITIES_USE_PLACE ? NQ : 0) {
        Vec *offset = &PART_AT(work->products.offsets[side / 2][side % 2], p, j);
        *offset = vec_select(keep, *offset, vec_all(0));
    }
}
#else
#define reconstruct_quantities(...) (void)0
#define drop_offsets(...) (void)0
#endif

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
        if (QUANTITIES_USE_PLACE) {
            reconstruct_quantities(
                step, work, axis, line, (const Vec *[]){before, after},
                (Mask[]){below.outside | below.solid, above.outside | above.solid}, 2 - alpha);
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
        subtract_inner_paths(step, work, p, 0.5, change);
        if (limits_by(step, SHARP)) {
            relax_half_step(step, work, p, lanes, change);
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
            drop_offsets(work, side, p, good);
        }
    }
}

INLINE void reconstruct(const LwfrStep *step, Work *work, BlockId id, Vec alpha, Mask lanes) {
    EACH (axis, DIMENSIONS) {
        reconstruct_edges(step, work, id, axis, alpha);
    }
    advance_edges(step, work, lanes);
}

#endif
