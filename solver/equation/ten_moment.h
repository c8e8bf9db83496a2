/* The Ten Moment equations: a gas whose pressure is a tensor p, with energy E = (p + rho v v)/2. */

enum { NV = 6, NC = 3, NP = 4, NP_X = 3 };
enum { TYPED = false, USES_PLACE = false, HAS_PRIMITIVES = true };
enum { RHO, M1, M2, E11, E12, E22 };
enum { V1 = 1, V2, P11, P12, P22 };

#define DESCRIPTION                                                                                \
    .title = "Ten Moment", .conserved = {"rho", "m1", "m2", "E11", "E12", "E22"},                  \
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
static const LwfrFluxTerm FLUX[2][NV] = {
    {{M1, 1}, {E11, 2}, {E12, 2}, {PART(0), 1}, {PART(1), 1}, {PART(2), 1}},
    {{M2, 1}, {E12, 2}, {E22, 2}, {PART(1), 1}, {PART(2), 1}, {PART(3), 1}},
};

PHYSICS void eq_parts(THIS, const Real *u, PLACE, Real *parts) {
    Real w[NV];
    eq_primitive(eq, u, w);
    parts[0] = (u[E11] + w[P11]) * w[V1];
    parts[1] = u[E11] * w[V2] + w[P12] * w[V1];
    parts[2] = u[E22] * w[V1] + w[P12] * w[V2];
    parts[3] = (u[E22] + w[P22]) * w[V2];
}

PHYSICS Real eq_speed(THIS, const Real *u, PLACE, int axis) {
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
PHYSICS void eq_add_force(THIS, const Real *u, int axis, Real slope, Real *s) {
    Real acceleration = -0.5 * slope;
    s[M1 + axis] += u[RHO] * acceleration;
    s[axis == 0 ? E11 : E22] += u[M1 + axis] * acceleration;
    s[E12] += u[M2 - axis] * (-0.25 * slope);
}
