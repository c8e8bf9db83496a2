/* The Ten Moment equations: a gas whose pressure is a tensor p, with energy E = (p + rho v v)/2. */

enum { NV = 6, NC = 3 };
enum { RHO, M1, M2, E11, E12, E22 };
enum { V1 = 1, V2, P11, P12, P22 };

#define DESCRIPTION                                                                                \
    .conserved = {"rho", "m1", "m2", "E11", "E12", "E22"},                                         \
    .primitive = {"rho", "v1", "v2", "p11", "p12", "p22"},                                         \
    .defaults_to_zero = {[V1] = true, [V2] = true, [P12] = true},                                  \
    .odd = {{[M1] = true, [E12] = true}, {[M2] = true, [E12] = true}},                             \
    .constraint = {"rho", "trace_p", "det_p"},                                                     \
    .constraint_meaning = {"the density", "the trace of the pressure tensor",                      \
                           "the determinant of the pressure tensor"}

static const bool CONCAVE[NC] = {true, true, false};

PHYSICS void eq_primitive(THIS, const Real *u, Real *w) {
    Real volume = 1 / u[RHO];
    w[RHO] = u[RHO];
    w[V1] = u[M1] * volume;
    w[V2] = u[M2] * volume;
    w[P11] = 2 * u[E11] - u[M1] * w[V1];
    w[P12] = 2 * u[E12] - u[M1] * w[V2];
    w[P22] = 2 * u[E22] - u[M2] * w[V2];
}

PHYSICS void eq_conserved(THIS, const Real *w, Real *u) {
    u[RHO] = w[RHO];
    u[M1] = w[RHO] * w[V1];
    u[M2] = w[RHO] * w[V2];
    u[E11] = (w[P11] + u[M1] * w[V1]) / 2;
    u[E12] = (w[P12] + u[M1] * w[V2]) / 2;
    u[E22] = (w[P22] + u[M2] * w[V2]) / 2;
}

/* The energy fluxes are the four third moments, which the two axes share. */
PHYSICS void eq_flux(THIS, const Real *u, int axis, Real *f) {
    Real w[NV];
    eq_primitive(eq, u, w);
    Real moment[4] = {
        (u[E11] + w[P11]) * w[V1],
        u[E11] * w[V2] + w[P12] * w[V1],
        u[E22] * w[V1] + w[P12] * w[V2],
        (u[E22] + w[P22]) * w[V2],
    };
    f[RHO] = u[M1 + axis];
    f[M1] = 2 * u[E11 + axis];
    f[M2] = 2 * u[E12 + axis];
    f[E11] = moment[axis];
    f[E12] = moment[axis + 1];
    f[E22] = moment[axis + 2];
}

PHYSICS Real eq_speed(THIS, const Real *u, int axis) {
    Real w[NV];
    eq_primitive(eq, u, w);
    return real_abs(w[V1 + axis]) + real_sqrt(3 * (1 / u[RHO]) * w[axis == 0 ? P11 : P22]);
}

PHYSICS void eq_constraints(THIS, const Real *u, Real *values) {
    Real w[NV];
    eq_primitive(eq, u, w);
    Real p11 = 2 * (1 - ROUNDING_MARGIN) * u[E11] - u[M1] * w[V1];
    Real p22 = 2 * (1 - ROUNDING_MARGIN) * u[E22] - u[M2] * w[V2];
    values[0] = u[RHO];
    values[1] = p11 + p22;
    values[2] = p11 * p22 - w[P12] * w[P12];
}

PHYSICS Real eq_sensor(THIS, const Real *u) {
    return 2 * u[RHO] * (u[E11] + u[E22]) - (u[M1] * u[M1] + u[M2] * u[M2]);
}

PHYSICS void eq_size(THIS, const Real *u, Real *size) {
    Real energy = u[E11] + u[E22];
    size[RHO] = u[RHO];
    size[M1] = size[M2] = real_sqrt(u[RHO] * energy);
    size[E11] = size[E12] = size[E22] = energy;
}

/* The potential is the electrons' quiver energy, and accelerates by minus half its gradient. */
PHYSICS void eq_force(THIS, const Real *u, const Real *gradient, Real *s) {
    Real a1 = -0.5 * gradient[0];
    Real a2 = -0.5 * gradient[1];
    s[RHO] = (Real){0};
    s[M1] = u[RHO] * a1;
    s[M2] = u[RHO] * a2;
    s[E11] = u[M1] * a1;
    s[E12] = 0.5 * (u[M2] * a1 + u[M1] * a2);
    s[E22] = u[M2] * a2;
}
