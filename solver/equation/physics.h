/* What an equation's file defines. It is written over a type Real, with real_abs, real_sqrt and
 * real_divide (by a double), and
 * is compiled with vectors into the kernels and with doubles into its LwfrEquation. For a typed
 * equation, solver/codegen/physics.c writes the like.
 *
 *   NV, NC          the numbers of variables and of constraints
 *   NP, PARTS       the number of nonlinear parts of the fluxes, and how many of the first ones
 *                   the DIMENSIONS and the GEOMETRY need
 *   FLUX[axis][NV]  each flux, as a multiple of a conserved variable or of a part
 *   HOOP[NV]        likewise the vector h of radial geometry, in u_t + (r^k f)_r / r^k = k h / r
 *   TYPED           whether nothing may be assumed of it: that its waves move, that its
 *                   constraints bound their speed and notice a NaN, or that data keep off its
 * bounds USES_PLACE      whether its fluxes or speeds read `at` HAS_PRIMITIVES  whether its
 * primitive variables differ from the conserved ones DESCRIPTION     the names and constants of its
 * LwfrEquation CONCAVE[NC]     whether each constraint is concave where those before it hold; one
 * that is not must have convex superlevel sets there
 *
 * and the functions below, where `u` is a conserved state and `w` a primitive one. */
#ifndef LWFR_SOLVER_EQUATION_PHYSICS_H
#define LWFR_SOLVER_EQUATION_PHYSICS_H

#include "solver/equation/equation.h"

#define PHYSICS static inline __attribute__((always_inline))

/* A loop that is written out, so that its indices are known. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is being declared. */
#define OVER(i, count) _Pragma("GCC unroll 10") for (int i = 0; i < (count); i++)

/* The first parameter of each function, which only an equation with constants reads. */
#define THIS const LwfrEquation *eq __attribute__((unused))

/* The place and time of a state, which only a typed equation reads. */
#define PLACE const Real *at __attribute__((unused)), double t __attribute__((unused))

/* A pressure is a difference of energies, and rounding could give it either sign where it is below
 * this part of them. Constraints subtract that much, so that a state which passes has a positive
 * pressure however that is computed later, by us or from a result file. */
#define ROUNDING_MARGIN 0x1p-48

/* Only the parts have to be followed through the step, so the fewer there are the better. */
#define PART(k) (NV + (k))

PHYSICS void eq_primitive(THIS, const Real *u, Real *w);
PHYSICS void eq_conserved(THIS, const Real *w, Real *u);

/* It is also called on states that are not admissible, so it should take no roots. */
PHYSICS void eq_parts(THIS, const Real *u, PLACE, Real *parts);

/* The largest wave speed along an axis. */
PHYSICS Real eq_speed(THIS, const Real *u, PLACE, int axis);

/* A state is admissible where all NC values are positive. */
PHYSICS void eq_constraints(THIS, const Real *u, Real *values);

/* A quantity that jumps at every shock and contact. */
PHYSICS Real eq_sensor(THIS, const Real *u);

/* The natural magnitude of each variable, to which every tolerance is relative. */
PHYSICS void eq_size(THIS, const Real *u, Real *size);

/* Adds the source due to a potential's slope along an axis. It is linear in `u` and in `slope`. */
PHYSICS void eq_add_force(THIS, const Real *u, int axis, Real slope, Real *s);

#endif
