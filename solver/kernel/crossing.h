/* What passes between two states, where the equation has products or its flux jumps. The same
 * serves a face's traces, its edges and those of the subcells. */
#ifndef LWFR_SOLVER_KERNEL_CROSSING_H
#define LWFR_SOLVER_KERNEL_CROSSING_H

#include "solver/kernel/jumps.h"
#include "solver/kernel/riemann.h"
#include "solver/kernel/vacuum.h"

typedef struct {
    State flux;
    State own[2];  /* what the lower and the upper side add to it */
    State seen[2]; /* states whose jump is that of the waves alone */
} Crossing;

/* It may change the edges[2]. Returns the lanes in which they are of different materials. */
SHARED Mask cross(const LwfrStep *step, Work *work, int axis, Edge *edges, Vec speed, Mask live,
                  Crossing *restrict crossing) {
    State path;
    (void)step, (void)work, (void)axis, (void)live;
    ACROSS (v, NV) {
        path[v] = crossing->own[0][v] = crossing->own[1][v] = vec_all(0);
    }
    level_beds(step, axis, edges, crossing->own);
    add_path(step, axis, &edges[0], &edges[1], vec_all(1), path);
    ACROSS (v, NV) {
        crossing->flux[v] =
            rusanov(edges[0].flux[v], edges[1].flux[v], edges[0].u[v], edges[1].u[v], speed);
        crossing->own[0][v] += 0.5 * path[v];
        crossing->own[1][v] -= 0.5 * path[v];
        crossing->seen[0][v] = edges[0].u[v];
        crossing->seen[1][v] = edges[1].u[v];
    }
    return cross_materials(step, work, axis, edges, path, live, crossing->flux, crossing->seen[1]);
}

/* At low order, from edges that lack their fluxes. */
SHARED void cross_states(const LwfrStep *step, Work *work, int axis, Edge *edges, Mask live,
                         Crossing *restrict crossing) {
    Vec speed = {0};
    UNROLLED (known, DIMENSIONS) {
        EACH (end, known == axis ? 2 : 0) {
            eq_flux(EQ, edges[end].u, edges[end].at, half_time(step), known, edges[end].flux);
            speed =
                vec_max(eq_speed(EQ, edges[end].u, edges[end].at, half_time(step), known), speed);
        }
    }
    Mask differ = cross(step, work, axis, edges, speed, live, crossing);
    if (takes_godunov(step)) {
        State within;
        low_order_flux(step, axis, edges[0].u, edges[1].u,
                       (const Vec *[]){edges[0].at, edges[1].at}, within);
        crossing->flux[0] = vec_select(differ, crossing->flux[0], within[0]);
    }
}

/* A side's trace at a point of the face, or else its edge. */
INLINE void side_edge(const FaceSide *side, int line, bool trace, Edge *edge) {
    ACROSS (v, NV) {
        edge->u[v] = AT(trace ? side->state : side->edge, line)[v];
        edge->flux[v] = AT(side->flux, line)[v];
    }
    UNROLLED (j, NQ) {
        edge->q[j] = (trace ? side->q : side->edge_q)[line][j];
    }
    UNROLLED (axis, LWFR_AXES) {
        edge->at[axis] =
            KNOWS_PLACE && axis < DIMENSIONS ? face_side_place(side, line)[axis] : vec_all(0);
    }
}

/* F* at each point of a face, and the states seen[2] there. */
INLINE void cross_traces(const LwfrStep *step, Work *work, int axis, const FaceSide *const *sides,
                         Mask live, Face *face, FaceField *seen) {
    EACH (line, LINES) {
        Edge edges[2];
        Crossing crossing;
        side_edge(sides[0], line, true, &edges[0]);
        side_edge(sides[1], line, true, &edges[1]);
        cross(step, work, axis, edges, vec_max(sides[0]->speed, sides[1]->speed), live, &crossing);
        ACROSS (v, NV) {
            AT(face->flux, line)[v] = crossing.flux[v];
            UNROLLED (end, 2) {
                AT(seen[end], line)[v] = crossing.seen[end][v];
#if WITH(PRODUCTS)
                AT(face->own[end], line)[v] = crossing.own[end][v];
#endif
            }
        }
    }
}

#if WITH(PRODUCTS)
/* Blends the products like the flux. An element that is of another order than its face is left with
 * a gap in the path, from its trace to its edge. Without that piece, shocks would move at the wrong
 * speed. */
INLINE void blend_products(const LwfrStep *step, int axis, const FaceSide *const *sides, int line,
                           const Crossing *low, Vec high_share, Mask lanes, Face *face) {
    UNROLLED (end, 2) {
        Edge trace;
        Edge edge;
        State gap = {0};
        Vec missing = 1 - high_share - sides[end]->alpha;
        side_edge(sides[end], line, true, &trace);
        side_edge(sides[end], line, false, &edge);
        add_path(step, axis, &trace, &edge, missing, gap);
        ACROSS (v, NV) {
            Vec *own = AT(face->own[end], line) + v;
            *own = vec_select(lanes, pull_back(low->own[end][v], *own, high_share) + gap[v], *own);
        }
    }
}
#else
#define blend_products(...) (void)0
#endif

/* Makes the sides show only their end subcells, in those lanes. */
SHARED void flatten_sides(const LwfrStep *step, const Predictor *predictor, Mask lanes,
                          FaceSide **sides) {
    Mask cut = block_cut(step, predictor->id);
    (void)step;
    UNROLLED (side, SIDES) {
        FaceSide *face = sides[side];
        EACH (line, LINES) {
            int p = point_of(side / 2, line, side % 2 * DEGREE);
            ACROSS (v, NV) {
                AT(face->state, line)
                [v] = vec_select(lanes, AT(predictor->u, p)[v], AT(face->state, line)[v]);
                AT(face->flux, line)
                [v] = vec_select(
                    lanes, flux_at((Fluxes){predictor->u, predictor->first_parts}, p, side / 2, v),
                    AT(face->flux, line)[v]);
            }
            UNROLLED (j, NQ) {
                face->q[line][j] = vec_select(lanes, face->edge_q[line][j], face->q[line][j]);
            }
            if (WITH(JUMPS)) {
                Vec *place = face_side_place(face, line) + side / 2;
                *place = vec_select(cut, predictor->places[p][side / 2], *place);
            }
        }
    }
}

#endif
