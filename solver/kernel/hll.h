/* A gas's flux under the limiter `sharp`: HLL, with the contact put back. Shear stays damped,
 * unlike in HLLC, for without that a plane shock breaks up. */
#ifndef LWFR_SOLVER_KERNEL_HLL_H
#define LWFR_SOLVER_KERNEL_HLL_H

#include "solver/kernel/element.h"

/* The slowest and the fastest wave between two states, with 0 between them. */
typedef struct {
    Vec slow, fast;
} Fan;

INLINE Fan fan_between(Vec v_lower, Vec c_lower, Vec v_upper, Vec c_upper) {
    return (Fan){vec_min(vec_min(v_lower - c_lower, v_upper - c_upper), vec_all(0)),
                 vec_max(vec_max(v_lower + c_lower, v_upper + c_upper), vec_all(0))};
}

/* From a = F - slow U below and b = F - fast U above. The part `contact` of HLL's diffusion of mass
 * is undone, by moving gas at the middle state's velocity, which leaves its pressure alone. */
INLINE void hll_with_contact(const LwfrStep *step, int axis, const Vec *a, const Vec *b, Fan fan,
                             Vec contact, Vec *flux) {
    Vec per_width = 1 / (fan.fast - fan.slow);
    Vec per_mass = 1 / (a[RHO] - b[RHO]);
    State dust = {0};
    State moved;
    UNROLLED (i, COMPONENTS) {
        dust[V1 + i] = (a[M1 + i] - b[M1 + i]) * per_mass;
    }
    Vec velocity = dust[V1 + axis];
    Mask forward = velocity > 0;
    ACROSS (v, NV) {
        flux[v] = (fan.fast * a[v] - fan.slow * b[v]) * per_width;
    }
    Vec mass = velocity * vec_select(forward, a[RHO], b[RHO]) /
               (velocity - vec_select(forward, fan.slow, fan.fast));
    Mask inside = (a[RHO] > 0) & (b[RHO] < 0) & (fan.slow < velocity) & (velocity < fan.fast);
    dust[RHO] = vec_select(inside, contact * (mass - flux[RHO]), vec_all(0));
    eq_dust(EQ, dust, moved);
    ACROSS (v, NV) {
        flux[v] += moved[v];
    }
}

/* That flux between two admissible primitive states. As `sharpness` falls from 1 to 0 it becomes
 * plain HLL, and from 0 to -1 Rusanov's, or else shocks would leave ripples behind them. */
INLINE void gas_flux(const LwfrStep *step, int axis, const Vec *lower, const Vec *upper, Fan fan,
                     Vec sharpness, Vec *flux) {
    Vec widest = vec_max(-fan.slow, fan.fast);
    Vec widening = vec_max(-sharpness, vec_all(0));
    fan.slow -= widening * (widest + fan.slow);
    fan.fast += widening * (widest - fan.fast);
    State through[2];
    UNROLLED (end, 2) {
        State u;
        eq_conserved(EQ, end ? upper : lower, u);
        eq_primitive_flux(EQ, end ? upper : lower, u, axis, through[end]);
        ACROSS (v, NV) {
            through[end][v] -= (end ? fan.fast : fan.slow) * u[v];
        }
    }
    hll_with_contact(step, axis, through[0], through[1], fan, vec_max(sharpness, vec_all(0)), flux);
}

#endif
