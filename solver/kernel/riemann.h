/* The flux between two states. */
#ifndef LWFR_SOLVER_KERNEL_RIEMANN_H
#define LWFR_SOLVER_KERNEL_RIEMANN_H

#include <math.h>

#include "solver/kernel/element.h"

/* The Rusanov flux between two states whose own fluxes are known, at the larger wave speed. */
INLINE Vec rusanov(Vec f_lower, Vec f_upper, Vec u_lower, Vec u_upper, Vec speed) {
    return 0.5 * (f_lower + f_upper - speed * (u_upper - u_lower));
}

INLINE void rusanov_along(const LwfrStep *step, int axis, const Vec *lower, const Vec *upper,
                          const Vec *const *at, Vec *flux) {
    double t = half_time(step);
    State f_lower;
    State f_upper;
    eq_flux(EQ, lower, at[0], t, axis, f_lower);
    eq_flux(EQ, upper, at[1], t, axis, f_upper);
    Vec speed = vec_max(eq_speed(EQ, lower, at[0], t, axis), eq_speed(EQ, upper, at[1], t, axis));
    ACROSS (v, NV) {
        f_lower[v] = rusanov(f_lower[v], f_upper[v], lower[v], upper[v], speed);
    }
    ACROSS (v, NV) {
        flux[v] = f_lower[v];
    }
}

/* Godunov's flux of a scalar law: the least flux between the states if they rise, and the greatest
 * if they fall. It is looked for at a few states. */
INLINE Vec godunov_along(const LwfrStep *step, int axis, Vec lower, Vec upper, const Vec *at) {
    enum { PARTS_OF_JUMP = 4 };
    Vec least = vec_all(INFINITY);
    Vec greatest = vec_all(-INFINITY);
    EACH (i, PARTS_OF_JUMP + 1) {
        double share = (double)i / PARTS_OF_JUMP;
        State u = {(1 - share) * lower + share * upper};
        State f;
        eq_flux(EQ, u, at, half_time(step), axis, f);
        least = vec_min(f[0], least);
        greatest = vec_max(f[0], greatest);
    }
    return vec_select(lower < upper, least, greatest);
}

/* A flux that is not convex needs one bound on the speed of all states, by which Rusanov's flux
 * would smear the slow waves. */
INLINE bool takes_godunov(const LwfrStep *step) {
    return TYPED && NV == 1 && limits_by(step, SHARP) && step->muscl_hancock &&
           EQ->scales.nonconvex_range > 0;
}

/* The low-order flux between two admissible states. Their places differ only across a periodic
 * boundary. */
SHARED void low_order_flux(const LwfrStep *step, int axis, const Vec *lower, const Vec *upper,
                           const Vec *const *at, Vec *flux) {
    UNROLLED (known, DIMENSIONS) {
        if (known == axis && takes_godunov(step)) {
            flux[0] = godunov_along(step, known, lower[0], upper[0], at[0]);
        } else if (known == axis) {
            rusanov_along(step, known, lower, upper, at, flux);
        }
    }
}

#endif
