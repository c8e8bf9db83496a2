/* The Euler equations of an ideal gas. */

#include "solver/equation/gas.h"

enum { NV = 4, NC = 2, NP = 5, NP_X = 3 };
enum { COMPONENTS = 2 };
enum { TYPED = false, USES_PLACE = false, HAS_PRIMITIVES = true };
enum { RHO, M1, M2, ENERGY };
enum { V1 = 1, V2, PRESSURE };

#define DESCRIPTION                                                                                \
    .title = "Euler", .conserved = {"rho", "m1", "m2", "E"},                                       \
    .primitive = {"rho", "v1", "v2", "p"}, .defaults_to_zero = {[V1] = true, [V2] = true},         \
    .odd = {{[M1] = true}, {[M2] = true}}, .constraint = {"rho", "p"},                             \
    .constraint_meaning = {"the density", "the pressure"}, .constant_count = 1,                    \
    .constants = {                                                                                 \
        {.name = "gamma", .meaning = "The ratio of specific heats.", .value = 1.4, .above = 1}}

#define GAMMA (eq->constants[0].value)

static const bool CONCAVE[NC] = {true, true};

/* Twice the kinetic energy. */
PHYSICS Real euler_motion(const Real *u) {
    Real volume = 1 / u[RHO];
    return u[M1] * (u[M1] * volume) + u[M2] * (u[M2] * volume);
}

PHYSICS void eq_primitive(THIS, const Real *u, Real *w) {
    Real volume = 1 / u[RHO];
    w[RHO] = u[RHO];
    w[V1] = u[M1] * volume;
    w[V2] = u[M2] * volume;
    w[PRESSURE] = (GAMMA - 1) * (u[ENERGY] - 0.5 * euler_motion(u));
}

PHYSICS void eq_conserved(THIS, const Real *w, Real *u) {
    u[RHO] = w[RHO];
    u[M1] = w[RHO] * w[V1];
    u[M2] = w[RHO] * w[V2];
    u[ENERGY] = real_divide(w[PRESSURE], GAMMA - 1) + 0.5 * (u[M1] * w[V1] + u[M2] * w[V2]);
}

static const LwfrFluxTerm FLUX[2][NV] = {
    {{M1, 1}, {PART(0), 1}, {PART(1), 1}, {PART(2), 1}},
    {{M2, 1}, {PART(1), 1}, {PART(3), 1}, {PART(4), 1}},
};

PHYSICS void eq_parts(THIS, const Real *u, PLACE, Real *parts) {
    Real w[NV];
    eq_primitive(eq, u, w);
    parts[0] = u[M1] * w[V1] + w[PRESSURE];
    parts[1] = u[M1] * w[V2];
    parts[2] = (u[ENERGY] + w[PRESSURE]) * w[V1];
    parts[3] = u[M2] * w[V2] + w[PRESSURE];
    parts[4] = (u[ENERGY] + w[PRESSURE]) * w[V2];
}

PHYSICS Real eq_speed(THIS, const Real *u, PLACE, int axis) {
    Real w[NV];
    eq_primitive(eq, u, w);
    return real_abs(w[V1 + axis]) + real_sqrt(GAMMA * (1 / u[RHO]) * w[PRESSURE]);
}

PHYSICS void eq_constraints(THIS, const Real *u, Real *values) {
    values[0] = u[RHO];
    values[1] = (GAMMA - 1) * ((1 - ROUNDING_MARGIN) * u[ENERGY] - 0.5 * euler_motion(u));
}

PHYSICS Real eq_sensor(THIS, const Real *u) {
    return (GAMMA - 1) * (u[RHO] * u[ENERGY] - 0.5 * (u[M1] * u[M1] + u[M2] * u[M2]));
}

PHYSICS void eq_size(THIS, const Real *u, Real *size) {
    size[RHO] = u[RHO];
    size[M1] = size[M2] = real_sqrt(u[RHO] * u[ENERGY]);
    size[ENERGY] = u[ENERGY];
}

/* The potential is the gravitational one. */
PHYSICS void eq_add_force(THIS, const Real *u, int axis, Real slope, Real *s) {
    s[M1 + axis] -= u[RHO] * slope;
    s[ENERGY] -= u[M1 + axis] * slope;
}

PHYSICS Real eq_sound_speed(THIS, const Real *w, int axis) {
    (void)axis;
    return real_sqrt(GAMMA * (1 / w[RHO]) * w[PRESSURE]);
}

PHYSICS Real eq_pressure(THIS, const Real *w) {
    return w[PRESSURE];
}

PHYSICS Real eq_normal_pressure(THIS, const Real *w, int axis) {
    (void)axis;
    return w[PRESSURE];
}

PHYSICS void eq_primitive_constraints(THIS, const Real *w, Real *values) {
    values[0] = w[RHO];
    values[1] = w[PRESSURE];
}

PHYSICS void eq_dust(THIS, const Real *w, Real *u) {
    u[RHO] = w[RHO];
    u[M1] = w[RHO] * w[V1];
    u[M2] = w[RHO] * w[V2];
    u[ENERGY] = 0.5 * (u[M1] * w[V1] + u[M2] * w[V2]);
}

PHYSICS void eq_primitive_flux(THIS, const Real *w, const Real *u, int axis, Real *f) {
    f[RHO] = u[M1 + axis];
    f[M1 + axis] = u[M1 + axis] * w[V1 + axis] + w[PRESSURE];
    f[M2 - axis] = u[M1 + axis] * w[V2 - axis];
    f[ENERGY] = (u[ENERGY] + w[PRESSURE]) * w[V1 + axis];
}

PHYSICS void eq_primitive_change(THIS, const Real *w, const Real *du, Real *dw) {
    dw[RHO] = du[RHO];
    dw[V1] = (du[M1] - w[V1] * du[RHO]) * (1 / w[RHO]);
    dw[V2] = (du[M2] - w[V2] * du[RHO]) * (1 / w[RHO]);
    dw[PRESSURE] = (GAMMA - 1) * (du[ENERGY] - w[V1] * (du[M1] - 0.5 * w[V1] * du[RHO]) -
                                  w[V2] * (du[M2] - 0.5 * w[V2] * du[RHO]));
}

PHYSICS void eq_conserved_change(THIS, const Real *w, const Real *dw, Real *du) {
    du[RHO] = dw[RHO];
    du[M1] = w[RHO] * dw[V1] + w[V1] * dw[RHO];
    du[M2] = w[RHO] * dw[V2] + w[V2] * dw[RHO];
    du[ENERGY] = dw[PRESSURE] / (GAMMA - 1) + w[V1] * (du[M1] - 0.5 * w[V1] * dw[RHO]) +
                 w[V2] * (du[M2] - 0.5 * w[V2] * dw[RHO]);
}

PHYSICS void eq_to_waves(THIS, const Real *w, Real c, int axis, const Real *dw, Real *waves) {
    Real impedance = w[RHO] * c;
    Real slowness = w[RHO] * (1 / impedance);
    waves[0] = dw[RHO] - slowness * slowness * dw[PRESSURE];
    waves[1] = dw[PRESSURE] - impedance * dw[V1 + axis];
    waves[2] = dw[PRESSURE] + impedance * dw[V1 + axis];
    waves[3] = dw[V2 - axis];
}

PHYSICS void eq_from_waves(THIS, const Real *w, Real c, int axis, const Real *waves, Real *dw) {
    Real per_impedance = 1 / (w[RHO] * c);
    Real slowness = w[RHO] * per_impedance;
    dw[PRESSURE] = 0.5 * (waves[1] + waves[2]);
    dw[V1 + axis] = 0.5 * per_impedance * (waves[2] - waves[1]);
    dw[V2 - axis] = waves[3];
    dw[RHO] = waves[0] + slowness * slowness * dw[PRESSURE];
}

PHYSICS void eq_add_acoustics(THIS, const Real *w, int axis, const Real *dw, Real *sum) {
    sum[RHO] += w[RHO] * dw[V1 + axis];
    sum[V1 + axis] += (1 / w[RHO]) * dw[PRESSURE];
    sum[PRESSURE] += GAMMA * w[PRESSURE] * dw[V1 + axis];
}
