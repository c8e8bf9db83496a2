/* What the file of a gas defines beside physics.h: its waves, by which the limiters `sharp` and
 * `tvb` tell a contact from a shock. Its variables start with RHO, and the momenta from M1 or the
 * velocities from V1, of which there are COMPONENTS: 2 or 3. Here `w` is a primitive state, and
 * `dw` and `du` are small differences of states. */
#ifndef LWFR_SOLVER_EQUATION_GAS_H
#define LWFR_SOLVER_EQUATION_GAS_H

#define GAS

enum { TYPED = false, USES_PLACE = false, HAS_PRIMITIVES = true };

/* The fastest wave's speed relative to the gas. */
PHYSICS Real eq_sound_speed(THIS, const Real *w, int axis);

/* The pressure, or the trace of its tensor. */
PHYSICS Real eq_pressure(THIS, const Real *w);

/* The pressure on a plane across an axis. */
PHYSICS Real eq_normal_pressure(THIS, const Real *w, int axis);

/* NC values that are all positive where `w` is admissible. */
PHYSICS void eq_primitive_constraints(THIS, const Real *w, Real *values);

/* The conserved variables of `w` without its pressure. */
PHYSICS void eq_dust(THIS, const Real *w, Real *u);

/* The flux of a state that is known in both forms. */
PHYSICS void eq_primitive_flux(THIS, const Real *w, const Real *u, int axis, Real *f);

PHYSICS void eq_primitive_change(THIS, const Real *w, const Real *du, Real *dw);
PHYSICS void eq_conserved_change(THIS, const Real *w, const Real *dw, Real *du);

/* Between a difference and the strengths of the waves along an axis, the contact's first. `c` is
 * the sound speed. */
PHYSICS void eq_to_waves(THIS, const Real *w, Real c, int axis, const Real *dw, Real *waves);
PHYSICS void eq_from_waves(THIS, const Real *w, Real c, int axis, const Real *waves, Real *dw);

/* Adds (A - v) dw, where w_t + A w_x = 0 along the axis. */
PHYSICS void eq_add_acoustics(THIS, const Real *w, int axis, const Real *dw, Real *sum);

#endif
