/* The low-order scheme: finite volumes on subcells as wide as the quadrature weights, blended into
 * the elements whose alpha is not zero. */
#ifndef LWFR_SOLVER_KERNEL_SUBCELLS_H
#define LWFR_SOLVER_KERNEL_SUBCELLS_H

#include "solver/kernel/gas_subcells.h"
#include "solver/kernel/muscl.h"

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
}

/* Blends the subcells' update into `partial`. Like that, it lacks the fluxes through the element's
 * faces, which both schemes share. */
SHARED void blend_subcells(const LwfrStep *step, Work *work, BlockId id, Vec alpha, Mask usable,
                           FaceSide **sides, Vec *partial) {
    start_subcells(step, work, usable);
    if (has_gas_subcells(step)) {
        flow_gas(step, work, id, alpha > 0, sides);
    } else {
        bool reconstructed = (WITH(BLEND) || (TYPED && WITH(SHARP))) && step->muscl_hancock;
        if (reconstructed) {
            reconstruct(step, work, id, alpha);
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
