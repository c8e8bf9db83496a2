/* The limiter `sharp` finds shocks by the jumps across faces. Those of a resolved flow fall with
 * the order of the scheme however steep it is, while a shock's do not fall at all. They are taken
 * from one step's averages U, and give the alpha of the next. */
#ifndef LWFR_SOLVER_KERNEL_JUMP_INDICATOR_H
#define LWFR_SOLVER_KERNEL_JUMP_INDICATOR_H

#include "solver/kernel/work.h"

#if WITH(SHARP)

/* The relative jump at which alpha leaves 0; at twice that it is 1. Subcells keep a contact sharper
 * than polynomials do, so an element that has them lets go only below the second. Rusanov's flux,
 * which a typed equation keeps, leaves smaller jumps. */
static const double ROUGH_JUMP = DEGREE == 1 ? 0.05 : TYPED ? 0.02 : 0.03;
static const double SMOOTH_JUMP = DEGREE == 1 || TYPED ? 0.005 : 0.01;

/* Under a flux that is not convex, any jump of this part of the data's range is a shock. */
static const double NONCONVEX_JUMP = 1e-3;

INLINE Vec relative_jump(const LwfrStep *step, int axis, const FaceSide *lower,
                         const FaceSide *upper, const Vec *const *u) {
    Vec q[] = {eq_sensor(EQ, u[0]), eq_sensor(EQ, u[1])};
    Vec size = 0.5 * (vec_abs(q[0]) + vec_abs(q[1]));
    Vec jump = vec_abs(q[1] - q[0]) / (TYPED ? size + (EQ->scales.sensor + 1e-300) : size);
#ifdef GAS
    /* Streams that meet or part have no jump in the sensor yet. */
    Vec c =
        vec_max(lower->speed - vec_abs(lower->velocity), upper->speed - vec_abs(upper->velocity));
    Vec slip = u[1][M1 + axis] * u[0][RHO] - u[0][M1 + axis] * u[1][RHO];
    jump = vec_max(vec_abs(slip / (u[0][RHO] * u[1][RHO] * c)), jump);
#else
    (void)axis, (void)lower, (void)upper;
    if (EQ->scales.nonconvex_range > 0) {
        jump = vec_select(vec_abs(u[1][0] - u[0][0]) > NONCONVEX_JUMP * EQ->scales.nonconvex_range,
                          vec_all(1), jump);
    }
#endif
    return vec_min(jump, vec_all(1));
}

/* Compares the states[2] at each point. That beyond an outflow boundary is made up, and says
 * nothing. */
INLINE void indicate_at_face(const LwfrStep *step, int axis, const FaceSide *lower,
                             const FaceSide *upper, const Vec *const *states, Face *face) {
    Vec largest = {0};
    EACH (line, LINES) {
        largest = vec_max(largest,
                          relative_jump(step, axis, lower, upper,
                                        (const Vec *[]){AT(states[0], line), AT(states[1], line)}));
    }
    Vec per_jump = vec_select(vec_max(lower->alpha, upper->alpha) == 1, vec_all(1 / SMOOTH_JUMP),
                              vec_all(1 / ROUGH_JUMP));
    face->alpha[0] =
        vec_select(lower->outflow + upper->outflow == 0, ramp(largest * per_jump - 1), vec_all(0));
}

/* Stores the element's own alpha in its block of `next`. */
INLINE void indicate_from_faces(const LwfrStep *step, Work *work, BlockId id,
                                const Face *const *faces) {
    Vec alpha = {0};
    UNROLLED (side, SIDES) {
        alpha = vec_max(alpha, faces[side]->alpha[0]);
    }
    alpha = vec_select(block_live(step, id), alpha, vec_all(0));
    block_at(step, step->next, id)[ALPHA] = alpha;
    work->tally->has_shock |= mask_any(step->shock_mode ? alpha > 0 : alpha == 1);
}

#else
#define indicate_at_face(...) (void)0
#define indicate_from_faces(...) (void)0
#endif

#endif
