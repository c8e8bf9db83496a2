/* The Euler equations of an ideal gas. */

enum { NV = 4, NC = 2, NP = 5, NP_X = 3 };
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
    u[ENERGY] = w[PRESSURE] / (GAMMA - 1) + 0.5 * (u[M1] * w[V1] + u[M2] * w[V2]);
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
