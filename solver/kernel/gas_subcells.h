/* The subcells of a gas under the limiter `sharp`: MUSCL-Hancock in the primitive variables, with
 * slopes that are limited wave by wave, and the flux of hll.h. */
#ifndef LWFR_SOLVER_KERNEL_GAS_SUBCELLS_H
#define LWFR_SOLVER_KERNEL_GAS_SUBCELLS_H

#include "solver/kernel/admissibility.h"
#include "solver/kernel/gas_face.h"
#include "solver/kernel/neighbours.h"

#if WITH(SHARP) && defined(GAS)
#include "solver/kernel/ripples.h"

/* How many times the central slope counts. A contact does not steepen itself, as a shock does. With
 * more than these, smooth slopes turn into terraces, and degree 1 overshoots. */
static const double CONTACT_STEEPENING = DEGREE == 1 ? 1.15 : 1.25;
static const double STEEPENING = DEGREE == 1 ? 1 : 1.15;

/* The primitive states of a block's points, and of the nearest ones beyond its sides. */
typedef struct {
    Field w;
    FaceField beyond[SIDES];
    ShockTraits shock;
    Vec sharpness[POINTS], flattening[POINTS][DIMENSIONS];
} Gas;

INLINE void read_gas(const LwfrStep *step, BlockId id, const Vec *u, Gas *gas) {
    State means[1 + SIDES];
    EACH (p, POINTS) {
        eq_primitive(EQ, AT(u, p), AT(gas->w, p));
    }
    eq_primitive(EQ, u + MEAN, means[0]);
    UNROLLED (side, SIDES) {
        Neighbours beside = neighbours_find(step, step->now, id, side);
        State state;
        EACH (line, LINES) {
            int own = point_of(side / 2, line, side % 2 ? DEGREE : 0) * NV;
            int facing = point_of(side / 2, line, side % 2 ? 0 : DEGREE) * NV;
            neighbours_state(step, &beside, id, line, facing, own, state);
            eq_primitive(EQ, state, AT(gas->beyond[side], line));
        }
        neighbours_state(step, &beside, id, LINES / 2, MEAN, MEAN, state);
        eq_primitive(EQ, state, means[1 + side]);
    }
    gas->shock = judge_shock(step, id, means);
}

/* The state of the next point towards that side. */
INLINE const Vec *gas_beside(const Gas *gas, int p, int side) {
    int axis = side / 2;
    int stride = point_of(axis, 0, 1);
    if (node_of(axis, p) == (side % 2 ? DEGREE : 0)) {
        return AT(gas->beyond[side], line_of(axis, p));
    }
    return AT(gas->w, side % 2 ? p + stride : p - stride);
}

/* The predictor has the sum of this and the velocity's magnitude. */
INLINE Vec sound_speed_at(const Work *work, const Gas *gas, int p, int axis) {
    return work->predictor.speed[axis][p] - vec_abs(AT(gas->w, p)[V1 + axis]);
}

/* Chooses a subcell's flux and slope by the ratio of the pressures around its point. The sharpness
 * is 1 up to 1.25, 0 from 1.5 to 5, and -1 from 10. Slopes are flattened only across a shock, which
 * spares a boundary layer under it. */
INLINE void judge_point(const LwfrStep *step, Gas *gas, int p) {
    Vec own = eq_pressure(EQ, AT(gas->w, p));
    Vec least = own;
    Vec most = own;
    Vec flattening = {0};
    UNROLLED (axis, DIMENSIONS) {
        Vec lower = eq_pressure(EQ, gas_beside(gas, p, 2 * axis));
        Vec upper = eq_pressure(EQ, gas_beside(gas, p, 2 * axis + 1));
        Vec low = vec_min(vec_min(own, lower), upper);
        Vec high = vec_max(vec_max(own, lower), upper);
        gas->flattening[p][axis] = gas->shock.slowness * ramp(4 * high / low - 4);
        flattening = vec_max(flattening, gas->flattening[p][axis]);
        least = vec_min(least, low);
        most = vec_max(most, high);
    }
    Vec ratio = most / least;
    Vec sharpness = 1 - vec_max(shock_strength(ratio), gas->shock.passed) - ramp(0.2 * ratio - 1);
    gas->sharpness[p] = vec_max(sharpness - 2 * flattening, vec_all(-1));
}

/* The slope in a subcell, such that in no wave an edge passes the next point's value. */
INLINE void limit_waves(const LwfrStep *step, const Gas *gas, int p, int axis, Vec c, Vec *slope) {
    int node = node_of(axis, p);
    const double *per_gap = step->operators.per_gap + node;
    const double *per_edge = step->operators.per_edge[node];
    double lean = step->operators.lean[node];
    const Vec *w = AT(gas->w, p);
    State difference[2];
    State waves[2];
    State limited;
    ACROSS (v, NV) {
        difference[0][v] = w[v] - gas_beside(gas, p, 2 * axis)[v];
        difference[1][v] = gas_beside(gas, p, 2 * axis + 1)[v] - w[v];
    }
    eq_to_waves(EQ, w, c, axis, difference[0], waves[0]);
    eq_to_waves(EQ, w, c, axis, difference[1], waves[1]);
    ACROSS (k, NV) {
        double steepening = k == 0 ? CONTACT_STEEPENING : STEEPENING;
        Vec central = steepening * (1 - lean) * per_gap[0] * waves[0][k] +
                      steepening * lean * per_gap[1] * waves[1][k];
        limited[k] = minmod(minmod(per_edge[0] * waves[0][k], per_edge[1] * waves[1][k]), central);
        limited[k] *= 1 - gas->flattening[p][axis];
    }
    eq_from_waves(EQ, w, c, axis, limited, slope);
}

/* The primitive state of a point after half a step of the source alone. */
INLINE void advance_point(const LwfrStep *step, const Predictor *predictor, const Gas *gas, int p,
                          Vec *w) {
    State u;
    ACROSS (v, NV) {
        w[v] = AT(gas->w, p)[v];
    }
    if (has_source(step) || GEOMETRY) {
        ACROSS (v, NV) {
            u[v] = AT(predictor->u, p)[v] +
                   (has_source(step) ? 0.5 * step->dt * AT(predictor->s, p)[v] : EMPTY_SUM);
        }
        if (GEOMETRY) {
            add_geometric_source(step, &predictor->metric.radii, p, AT(predictor->u, p), NULL,
                                 0.5 * step->dt, u);
        }
        eq_primitive(EQ, u, w);
    }
}

/* The primitive states at the edges of a subcell, half a step on. If any is not admissible, all
 * fall back to the point's state. */
INLINE void predict_edges(const LwfrStep *step, Work *work, const Gas *gas, int p) {
    const Vec *w = AT(gas->w, p);
    State middle;
    State slope[DIMENSIONS];
    State edges[SIDES];
    advance_point(step, &work->predictor, gas, p, middle);
    UNROLLED (axis, DIMENSIONS) {
        State dw;
        limit_waves(step, gas, p, axis, eq_sound_speed(EQ, w, axis), slope[axis]);
        ACROSS (v, NV) {
            dw[v] = -0.5 * work->predictor.metric.ratio[axis] * slope[axis][v];
            middle[v] += w[V1 + axis] * dw[v];
        }
        eq_add_acoustics(EQ, w, axis, dw, middle);
    }
    Mask good = ~(Mask){0};
    UNROLLED (side, SIDES) {
        Constraints values;
        ACROSS (v, NV) {
            edges[side][v] = middle[v] + step->operators.to_edge[node_of(side / 2, p)][side % 2] *
                                             slope[side / 2][v];
            AT(work->edges[side / 2][side % 2], p)[v] = edges[side][v];
        }
        eq_primitive_constraints(EQ, edges[side], values);
        ACROSS (k, NC) {
            good &= values[k] > 0;
        }
    }
    EACH (side, mask_any(~good) ? SIDES : 0) {
        Vec *edge = AT(work->edges[side / 2][side % 2], p);
        ACROSS (v, NV) {
            edge[v] = vec_select(good, edge[v], w[v]);
        }
    }
}

/* Gives a face its subcell's edge in `lanes`, unless rounding would lose that state's pressure. */
INLINE void set_gas_edge(const LwfrStep *step, FaceSide *face, int line, const Vec *u,
                         const Vec *edge, Mask lanes) {
    State conserved;
    eq_conserved(EQ, edge, conserved);
    Mask sound = lanes & is_admissible(step, conserved);
    ACROSS (v, NV) {
        AT(face->edge, line)[v] = vec_select(sound, conserved[v], u[v]);
    }
}

INLINE void flow_along_line(const LwfrStep *step, Work *work, const Gas *gas, int axis, int line,
                            Mask lanes, FaceSide **sides) {
    Field *edges = work->edges[axis];
    State fluxes[DEGREE];
    EACH (node, DEGREE) {
        int p = point_of(axis, line, node);
        int q = point_of(axis, line, node + 1);
        const Vec *lower = AT(edges[1], p), *upper = AT(edges[0], q);
        Fan fan = fan_between(lower[V1 + axis], sound_speed_at(work, gas, p, axis),
                              upper[V1 + axis], sound_speed_at(work, gas, q, axis));
        gas_flux(step, axis, lower, upper, fan, vec_min(gas->sharpness[p], gas->sharpness[q]),
                 fluxes[node]);
    }
    UNROLLED (node, NODES) {
        const Radii *radii = &work->predictor.metric.radii;
        Scale ratio = work->predictor.metric.ratio[axis] / step->operators.weight[node];
        ACROSS (v, NV) {
            Vec in = node > 0 ? widening(radii, axis, node, node) * fluxes[node - 1][v] : EMPTY_SUM;
            Vec out = node < DEGREE ? widening(radii, axis, node + 1, node) * fluxes[node][v]
                                    : vec_all(0);
            AT(work->low, point_of(axis, line, node))[v] += ratio * (in - out);
        }
    }
    UNROLLED (end, 2) {
        int p = point_of(axis, line, end * DEGREE);
        sides[end]->sharpness[line] = vec_select(lanes, gas->sharpness[p], vec_all(1));
        set_gas_edge(step, sides[end], line, AT(work->predictor.u, p), AT(edges[end], p), lanes);
        set_subcell_side(step, &work->predictor, 2 * axis + end, line, fluxes[end * (DEGREE - 1)],
                         lanes, sides[end]);
    }
}

/* Adds the fluxes between the subcells to their update. */
SHARED void flow_gas(const LwfrStep *restrict step, Work *restrict work, BlockId id, Mask lanes,
                     FaceSide **sides) {
    Gas gas;
    read_gas(step, id, work->predictor.u, &gas);
    EACH (p, POINTS) {
        judge_point(step, &gas, p);
        predict_edges(step, work, &gas, p);
    }
    UNROLLED (axis, DIMENSIONS) {
        EACH (line, LINES) {
            flow_along_line(step, work, &gas, axis, line, lanes, sides + (ptrdiff_t)2 * axis);
        }
    }
}

#else
#define flow_gas(...) (void)0
#endif

#endif
