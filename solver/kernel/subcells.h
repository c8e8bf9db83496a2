/* The low-order scheme: finite volumes on subcells as wide as the quadrature weights, blended into
 * the elements whose alpha is not zero. */
#ifndef LWFR_SOLVER_KERNEL_SUBCELLS_H
#define LWFR_SOLVER_KERNEL_SUBCELLS_H

#include "solver/kernel/gas_subcells.h"
#include "solver/kernel/muscl.h"

/* Puts a reconstructed subcell at one end of a line, in `lanes`. */
SHARED void set_reconstructed_side(const LwfrStep *step, const Work *work, int side, int line,
                                   const Vec *inner_flux, Mask lanes, FaceSide *face) {
    int p = point_of(side / 2, line, side % 2 * DEGREE);
    set_subcell_side(step, &work->predictor, side, line, inner_flux, lanes, face);
    ACROSS (v, NV) {
        AT(face->edge, line)
        [v] = vec_select(lanes, AT(work->edges[side / 2][side % 2], p)[v],
                         AT(work->predictor.u, p)[v]);
    }
    if (WITH(PRODUCTS)) {
        Edge edge;
        subcell_edge(step, work, p, side / 2, side % 2, true, &edge);
        UNROLLED (j, NQ) {
            face->edge_q[line][j] = vec_select(lanes, edge.q[j], face->edge_q[line][j]);
        }
    }
}

/* Adds the fluxes between the subcells along an axis to their update. */
SHARED void flow_between_subcells(const LwfrStep *step, Work *work, int axis, bool reconstructed,
                                  Mask lanes, FaceSide **sides) {
    const Vec *u = work->predictor.u;
    const Vec *lower_edges = reconstructed ? work->edges[axis][0] : u;
    const Vec *upper_edges = reconstructed ? work->edges[axis][1] : u;
    EACH (node, DEGREE) {
        Vec out = subcell_ratio(step, &work->predictor, axis, node + 1, node);
        Vec in = subcell_ratio(step, &work->predictor, axis, node + 1, node + 1);
        EACH (line, LINES) {
            int p = point_of(axis, line, node);
            int q = point_of(axis, line, node + 1);
            Crossing crossing;
            const Vec *flux = crossing.flux;
            if (COUPLED) {
                Edge edges[2];
                subcell_edge(step, work, p, axis, 1, reconstructed, &edges[0]);
                subcell_edge(step, work, q, axis, 0, reconstructed, &edges[1]);
                cross_states(step, work, axis, edges, lanes & block_cut(step, work->predictor.id),
                             &crossing);
            } else {
                Place at;
                edge_place(step, &work->predictor, p, axis, 1, at);
                low_order_flux(step, axis, AT(upper_edges, p), AT(lower_edges, q),
                               (const Vec *[]){at, at}, crossing.flux);
            }
            ACROSS (v, NV) {
                AT(work->low, p)
                [v] -= out * (WITH(PRODUCTS) ? flux[v] + crossing.own[0][v] : flux[v]);
                AT(work->low, q)
                [v] += in * (WITH(PRODUCTS) ? flux[v] + crossing.own[1][v] : flux[v]);
            }
            if (reconstructed && node == 0) {
                set_reconstructed_side(step, work, 2 * axis, line, flux, lanes, sides[0]);
            }
            if (reconstructed && node == DEGREE - 1) {
                set_reconstructed_side(step, work, 2 * axis + 1, line, flux, lanes, sides[1]);
            }
        }
    }
}

/* Starts the subcells' update with the source. Forward Euler would feed any oscillation that the
 * source drives, so `sharp` takes its average S wherever the predictor is usable. */
INLINE void start_subcells(const LwfrStep *step, Work *work, Mask usable) {
    const Predictor *predictor = &work->predictor;
    Mask averaged = limits_by(step, SHARP) ? usable : (Mask){0};
    EACH (i, POINTS * NV) {
        work->low[i] = predictor->u[i];
        if (has_source(step)) {
            work->low[i] += step->dt * vec_select(averaged, predictor->S[i], predictor->s[i]);
        }
    }
    EACH (p, GEOMETRY ? POINTS : 0) {
        ACROSS (v, NV) {
            AT(work->low, p)
            [v] += step->dt * predictor->metric.radii.curvature[node_of(0, p)] *
                   term_at((Fluxes){predictor->u, predictor->first_parts}, p, HOOP[v]);
        }
    }
}

/* Blends the subcells' update into `partial`. Like that, it lacks the fluxes through the element's
 * faces, which both schemes share. */
SHARED void blend_subcells(const LwfrStep *step, Work *work, BlockId id, Vec alpha, Mask usable,
                           Mask first_order, FaceSide **sides, Vec *partial) {
    start_subcells(step, work, usable);
    if (has_gas_subcells(step)) {
        flow_gas(step, work, id, alpha > 0, sides);
    } else {
        bool reconstructed = (WITH(BLEND) || (!PLAIN_GAS && WITH(SHARP))) && step->muscl_hancock;
        if (reconstructed) {
            reconstruct(step, work, id, alpha, (alpha > 0) & ~first_order);
        }
        EACH (p, WITH(PRODUCTS) && reconstructed ? POINTS : 0) {
            subtract_inner_paths(step, work, p, 1, AT(work->low, p));
        }
        EACH (axis, DIMENSIONS) {
            flow_between_subcells(step, work, axis, reconstructed, alpha > 0,
                                  sides + (ptrdiff_t)2 * axis);
        }
    }
    EACH (i, POINTS * NV) {
        partial[i] = pull_back(work->low[i], partial[i], 1 - alpha);
    }
}

#endif
