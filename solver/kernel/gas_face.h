/* What the limiter `sharp` does at the faces of a gas's elements. */
#ifndef LWFR_SOLVER_KERNEL_GAS_FACE_H
#define LWFR_SOLVER_KERNEL_GAS_FACE_H

#include "solver/kernel/work.h"

#if WITH(SHARP) && defined(GAS)
#include "solver/kernel/hll.h"

/* Whether this step's subcells are those of gas_subcells.h. One that is redone has first-order
 * subcells with Rusanov's flux, for which admissibility is proved. */
INLINE bool has_gas_subcells(const LwfrStep *step) {
    return PLAIN_GAS && limits_by(step, SHARP) && step->muscl_hancock;
}

INLINE void set_gas_sides(const Vec *mean, FaceSide **sides) {
    UNROLLED (side, SIDES) {
        sides[side]->velocity = mean[M1 + side / 2] * (1 / mean[RHO]);
        UNROLLED (line, LINES) {
            sides[side]->sharpness[line] = vec_all(1);
        }
    }
}

INLINE void ghost_velocity(int axis, int line, Mask wall, Mask given, const FaceSide *inner,
                           FaceSide *outer) {
    const Vec *u = AT(outer->state, line);
    outer->velocity = vec_select(given, u[M1 + axis] / u[RHO],
                                 vec_select(wall, -inner->velocity, outer->velocity));
}

/* F* in shock mode, between the slowest and the fastest waves of the means. */
SHARED void upwind_fluxes(const LwfrStep *step, int axis, const FaceSide *lower,
                          const FaceSide *upper, Vec *restrict fluxes) {
    Fan fan = fan_between(lower->velocity, lower->speed - vec_abs(lower->velocity), upper->velocity,
                          upper->speed - vec_abs(upper->velocity));
    UNROLLED (known, DIMENSIONS) {
        EACH (line, known == axis ? LINES : 0) {
            State a;
            State b;
            ACROSS (v, NV) {
                a[v] = AT(lower->flux, line)[v] - fan.slow * AT(lower->state, line)[v];
                b[v] = AT(upper->flux, line)[v] - fan.fast * AT(upper->state, line)[v];
            }
            hll_with_contact(step, known, a, b, fan, vec_all(1), AT(fluxes, line));
        }
    }
}

/* The low-order flux at a point of the face. */
SHARED void gas_face_flux(const LwfrStep *step, int axis, const FaceSide *lower,
                          const FaceSide *upper, int line, Vec *restrict flux) {
    State w[2];
    eq_primitive(EQ, AT(lower->edge, line), w[0]);
    eq_primitive(EQ, AT(upper->edge, line), w[1]);
    UNROLLED (known, DIMENSIONS) {
        if (known == axis) {
            Fan fan = fan_between(w[0][V1 + known], eq_sound_speed(EQ, w[0], known),
                                  w[1][V1 + known], eq_sound_speed(EQ, w[1], known));
            gas_flux(step, known, w[0], w[1], fan,
                     vec_min(lower->sharpness[line], upper->sharpness[line]), flux);
        }
    }
}

#else
#define has_gas_subcells(step) false
#define set_gas_sides(...) (void)0
#define ghost_velocity(...) (void)0
#define upwind_fluxes(...) (void)0
#define gas_face_flux(...) (void)0
#endif

#endif
