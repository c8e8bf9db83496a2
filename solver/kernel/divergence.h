/* The fluxes of a whole element, and their divergence. */
#ifndef LWFR_SOLVER_KERNEL_DIVERGENCE_H
#define LWFR_SOLVER_KERNEL_DIVERGENCE_H

#include "solver/kernel/element.h"

/* The fluxes at each point, or a derivative or an average of them: they are linear in these two. */
typedef struct {
    const Vec *u;
    const Field *parts;
} Fluxes;

/* The flux of one variable but for its factor, as variable 0 of a field. */
INLINE const Vec *flux_term(Fluxes fluxes, int axis, int v) {
    int term = FLUX[axis][v].term;

    return term < NV ? fluxes.u + term : &PART_AT(fluxes.parts, 0, term - NV);
}

INLINE Vec flux_at(Fluxes fluxes, int p, int axis, int v) {
    return FLUX[axis][v].factor * *AT(flux_term(fluxes, axis, v), p);
}

/* Adds scale M f along one axis to sums[point], for a derivative matrix M. */
INLINE void add_slope(const Line *matrix, const Vec *f, int axis, double scale, Vec *sums) {
    UNROLLED (line, LINES) {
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

/* out = base + dt s - (dt/dx) M f - (dt/dy) M g. NULL stands for zero, and `s` may be `out`. One
 * variable of the element fits in the registers, so each is stored only once. */
INLINE void evolve_variable(const LwfrStep *step, const Line *matrix, Fluxes fluxes, int v,
                            const Vec *base, const Vec *s, Vec *out) {
    Vec sums[POINTS];
    UNROLLED (p, POINTS) {
        sums[p] = EMPTY_SUM;
    }
    UNROLLED (axis, DIMENSIONS) {
        add_slope(matrix, flux_term(fluxes, axis, v), axis,
                  -mesh_ratio(step, axis) * FLUX[axis][v].factor, sums);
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

SHARED void evolve(const LwfrStep *restrict step, const Line *restrict matrix, Fluxes fluxes,
                   const Vec *base, const Vec *s, Vec *out) {
    /* Written out in 2-D, this would not fit the processor's cache of decoded instructions. */
#if DIMENSIONS == 1
    ACROSS (v, NV) {
#else
    EACH (v, NV) {
#endif
        evolve_variable(step, matrix, fluxes, v, base, s, out);
    }
}

#endif
