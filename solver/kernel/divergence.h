/* The fluxes of a whole element, and their divergence. */
#ifndef LWFR_SOLVER_KERNEL_DIVERGENCE_H
#define LWFR_SOLVER_KERNEL_DIVERGENCE_H

#include "solver/kernel/radial.h"

/* The fluxes at each point, or a derivative or an average of them: they are linear in these two. */
typedef struct {
    const Vec *u;
    const Field *parts;
} Fluxes;

/* A flux but for its factor, as variable 0 of a field. */
INLINE const Vec *flux_term(Fluxes fluxes, LwfrFluxTerm flux) {
    return flux.term < NV ? fluxes.u + flux.term : &PART_AT(fluxes.parts, 0, flux.term - NV);
}

INLINE Vec term_at(Fluxes fluxes, int p, LwfrFluxTerm flux) {
    return flux.factor * *AT(flux_term(fluxes, flux), p);
}

INLINE Vec flux_at(Fluxes fluxes, int p, int axis, int v) {
    return term_at(fluxes, p, FLUX[axis][v]);
}

/* What a block's divergence needs of the mesh. */
typedef struct {
    Scale ratio[DIMENSIONS]; /* dt / dx */
    Radii radii;
} Metric;

/* Adds scale M f along one axis to sums[point], for a derivative matrix M. */
INLINE void add_slope(const Line *matrix, const Vec *f, int axis, Scale scale, Vec *sums) {
    EACH_LINE (line) {
        Line values = line_read(f, axis, line, 0);
        UNROLLED (p, HALF) {
            Vec odd = line_odd_part(&values, &matrix[p]);
            if (p < PAIRS) {
                Vec even = line_even_part(&values, &matrix[p]);
                sums[point_of(axis, line, p)] += scale * (odd + even);
                sums[point_of(axis, line, DEGREE - p)] += scale * (odd - even);
            } else {
                sums[point_of(axis, line, p)] += scale * odd;
            }
        }
    }
}

#if DIMENSIONS == 3

/* Adds the slopes along one line to `out`, which along x starts from base + dt s. */
INLINE void evolve_line(const LwfrStep *step, Scale ratio, const Line *matrix, Fluxes fluxes,
                        int axis, int line, const Vec *base, const Vec *s, Vec *out) {
    ptrdiff_t first = (ptrdiff_t)point_of(axis, line, 0) * NV;
    ptrdiff_t stride = (ptrdiff_t)point_of(axis, 0, 1) * NV;
    const Vec *start = axis == 0 ? base : out;
    ACROSS (v, NV) {
        Line values = line_read(flux_term(fluxes, FLUX[axis][v]) + first, axis, 0, 0);
        Scale scale = -ratio * FLUX[axis][v].factor;
        Vec sums[NODES];
        UNROLLED (p, NODES) {
            sums[p] = axis > 0 || base != NULL ? start[first + p * stride + v] : EMPTY_SUM;
            if (axis == 0 && s != NULL) {
                sums[p] += step->dt * s[first + p * stride + v];
            }
        }
        UNROLLED (p, HALF) {
            Vec odd = line_odd_part(&values, &matrix[p]);
            Vec even = p < PAIRS ? line_even_part(&values, &matrix[p]) : EMPTY_SUM;
            out[first + p * stride + v] = sums[p] + scale * (odd + even);
            if (p < PAIRS) {
                out[first + (DEGREE - p) * stride + v] = sums[DEGREE - p] + scale * (odd - even);
            }
        }
    }
}

/* out = base + dt s - (dt/dx) M f along each axis. NULL stands for zero, and `s` may be `out`. An
 * element overflows the first cache, so x and y are done together, a plane at a time. */
SHARED void evolve(const LwfrStep *restrict step, const Metric *restrict metric,
                   const Line *restrict matrix, Fluxes fluxes, const Vec *base, const Vec *s,
                   Vec *out) {
    EACH (plane, NODES) {
        EACH (i, NODES) {
            if (base == NULL && s == NULL) {
                evolve_line(step, metric->ratio[0], matrix, fluxes, 0, plane * NODES + i, NULL,
                            NULL, out);
            } else {
                evolve_line(step, metric->ratio[0], matrix, fluxes, 0, plane * NODES + i, base, s,
                            out);
            }
        }
        EACH (i, NODES) {
            evolve_line(step, metric->ratio[1], matrix, fluxes, 1, plane * NODES + i, NULL, NULL,
                        out);
        }
    }
    EACH (line, LINES) {
        evolve_line(step, metric->ratio[2], matrix, fluxes, 2, line, NULL, NULL, out);
    }
}

#else

/* out = base + dt s - (dt/dx) M f along each axis, with the geometric source. NULL stands for zero,
 * and `s` may be `out`. One variable of the element fits in the registers, so each is stored only
 * once. */
INLINE void evolve_variable(const LwfrStep *step, const Metric *restrict metric, const Line *matrix,
                            Fluxes fluxes, int v, const Vec *base, const Vec *s, Vec *out) {
    Vec sums[POINTS];
    UNROLLED (p, POINTS) {
        sums[p] = EMPTY_SUM;
    }
    UNROLLED (axis, DIMENSIONS) {
        add_slope(matrix, flux_term(fluxes, FLUX[axis][v]), axis,
                  -metric->ratio[axis] * FLUX[axis][v].factor, sums);
    }
    UNROLLED (p, GEOMETRY ? POINTS : 0) {
        sums[p] += step->dt * metric->radii.curvature[node_of(0, p)] *
                   (term_at(fluxes, p, HOOP[v]) - flux_at(fluxes, p, 0, v));
    }
    if (s != NULL) {
        UNROLLED (p, POINTS) {
            sums[p] += step->dt * AT(s, p)[v];
        }
    }
    if (base != NULL) {
        UNROLLED (p, POINTS) {
            sums[p] += AT(base, p)[v];
        }
    }
    UNROLLED (p, POINTS) {
        AT(out, p)[v] = sums[p];
    }
}

SHARED void evolve(const LwfrStep *restrict step, const Metric *restrict metric,
                   const Line *restrict matrix, Fluxes fluxes, const Vec *base, const Vec *s,
                   Vec *out) {
    /* Written out in 2-D, this would not fit the processor's cache of decoded instructions. */
#if DIMENSIONS == 1
    ACROSS (v, NV) {
#else
    EACH (v, NV) {
#endif
        evolve_variable(step, metric, matrix, fluxes, v, base, s, out);
    }
}

#endif

/* The matrix of the update corrects F by its own traces, as if every face had its nodes' area. This
 * adds what the true areas differ by. */
SHARED void widen_traces(const LwfrStep *step, const Metric *metric, Fluxes fluxes, Vec *out) {
    Vec lift[2][NODES];
    UNROLLED (node, NODES) {
        lift[0][node] = metric->ratio[0] * step->operators.lift[node] *
                        (widening(&metric->radii, 0, 0, node) - 1);
        lift[1][node] = metric->ratio[0] * step->operators.lift[DEGREE - node] *
                        (widening(&metric->radii, 0, NODES, node) - 1);
    }
    EACH (v, NV) {
        EACH (line, LINES) {
            Vec lower;
            Vec upper;
            line_traces(step, flux_term(fluxes, FLUX[0][v]), 0, line, 0, &lower, &upper);
            UNROLLED (node, NODES) {
                AT(out, point_of(0, line, node))
                [v] += FLUX[0][v].factor * (lift[1][node] * upper - lift[0][node] * lower);
            }
        }
    }
}

#endif
