/* The Ten Moment equations: a gas whose pressure is a tensor p, with energy E = (p + rho v v)/2. */

#include "solver/equation/gas.h"

enum { NV = 6, NC = 3, NP = 4, NP_X = 3 };
enum { COMPONENTS = 2 };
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

/* The pressures along an axis and across it. The energies have the same indices. */
#define ALONG(axis) ((axis) == 0 ? P11 : P22)
#define ASIDE(axis) ((axis) == 0 ? P22 : P11)

PHYSICS Real eq_sound_speed(THIS, const Real *w, int axis) {
    return real_sqrt(3 * (1 / w[RHO]) * w[ALONG(axis)]);
}

PHYSICS Real eq_pressure(THIS, const Real *w) {
    return w[P11] + w[P22];
}

PHYSICS Real eq_normal_pressure(THIS, const Real *w, int axis) {
    return w[ALONG(axis)];
}

PHYSICS void eq_primitive_constraints(THIS, const Real *w, Real *values) {
    values[0] = w[RHO];
    values[1] = w[P11] + w[P22];
    values[2] = w[P11] * w[P22] - w[P12] * w[P12];
}

PHYSICS void eq_dust(THIS, const Real *w, Real *u) {
    u[RHO] = w[RHO];
    u[M1] = w[RHO] * w[V1];
    u[M2] = w[RHO] * w[V2];
    u[E11] = 0.5 * u[M1] * w[V1];
    u[E12] = 0.5 * u[M1] * w[V2];
    u[E22] = 0.5 * u[M2] * w[V2];
}

PHYSICS void eq_primitive_flux(THIS, const Real *w, const Real *u, int axis, Real *f) {
    Real along = w[V1 + axis];
    Real aside = w[V2 - axis];
    f[RHO] = u[M1 + axis];
    f[M1 + axis] = 2 * u[ALONG(axis)];
    f[M2 - axis] = 2 * u[E12];
    f[ALONG(axis)] = (u[ALONG(axis)] + w[ALONG(axis)]) * along;
    f[E12] = u[ALONG(axis)] * aside + w[P12] * along;
    f[ASIDE(axis)] = u[ASIDE(axis)] * along + w[P12] * aside;
}

PHYSICS void eq_primitive_change(THIS, const Real *w, const Real *du, Real *dw) {
    dw[RHO] = du[RHO];
    dw[V1] = (du[M1] - w[V1] * du[RHO]) * (1 / w[RHO]);
    dw[V2] = (du[M2] - w[V2] * du[RHO]) * (1 / w[RHO]);
    dw[P11] = 2 * du[E11] - w[V1] * (du[M1] + w[RHO] * dw[V1]);
    dw[P12] = 2 * du[E12] - w[V2] * du[M1] - w[RHO] * w[V1] * dw[V2];
    dw[P22] = 2 * du[E22] - w[V2] * (du[M2] + w[RHO] * dw[V2]);
}

PHYSICS void eq_conserved_change(THIS, const Real *w, const Real *dw, Real *du) {
    du[RHO] = dw[RHO];
    du[M1] = w[RHO] * dw[V1] + w[V1] * dw[RHO];
    du[M2] = w[RHO] * dw[V2] + w[V2] * dw[RHO];
    du[E11] = (dw[P11] + w[V1] * (du[M1] + w[RHO] * dw[V1])) / 2;
    du[E12] = (dw[P12] + w[V2] * du[M1] + w[RHO] * w[V1] * dw[V2]) / 2;
    du[E22] = (dw[P22] + w[V2] * (du[M2] + w[RHO] * dw[V2])) / 2;
}

static const double ROOT_3 = 1.7320508075688772;

PHYSICS void eq_to_waves(THIS, const Real *w, Real c, int axis, const Real *dw, Real *waves) {
    Real per_p = 1 / w[ALONG(axis)];
    Real impedance = w[RHO] * c;
    Real tilt = w[P12] * per_p;
    Real squeeze = dw[ALONG(axis)] * (1. / 3);
    Real stress = dw[P12] - tilt * dw[ALONG(axis)];
    Real slip = (1 / ROOT_3) * impedance * (dw[V2 - axis] - tilt * dw[V1 + axis]);
    waves[0] = dw[RHO] - w[RHO] * per_p * squeeze;
    waves[1] = dw[ALONG(axis)] - impedance * dw[V1 + axis];
    waves[2] = dw[ALONG(axis)] + impedance * dw[V1 + axis];
    waves[3] = stress - slip;
    waves[4] = stress + slip;
    waves[5] =
        dw[ASIDE(axis)] - 2 * tilt * stress - (w[ASIDE(axis)] * per_p + 2 * tilt * tilt) * squeeze;
}

PHYSICS void eq_from_waves(THIS, const Real *w, Real c, int axis, const Real *waves, Real *dw) {
    Real per_p = 1 / w[ALONG(axis)];
    Real per_impedance = (1. / 3) * c * per_p;
    Real tilt = w[P12] * per_p;
    Real squeeze = (waves[1] + waves[2]) * (1. / 6);
    Real stress = 0.5 * (waves[3] + waves[4]);
    dw[RHO] = waves[0] + w[RHO] * per_p * squeeze;
    dw[V1 + axis] = 0.5 * per_impedance * (waves[2] - waves[1]);
    dw[V2 - axis] = 0.5 * ROOT_3 * per_impedance * (waves[4] - waves[3]) + tilt * dw[V1 + axis];
    dw[ALONG(axis)] = 3 * squeeze;
    dw[P12] = stress + tilt * dw[ALONG(axis)];
    dw[ASIDE(axis)] =
        waves[5] + 2 * tilt * stress + (w[ASIDE(axis)] * per_p + 2 * tilt * tilt) * squeeze;
}

PHYSICS void eq_add_acoustics(THIS, const Real *w, int axis, const Real *dw, Real *sum) {
    Real along = dw[V1 + axis];
    Real aside = dw[V2 - axis];
    sum[RHO] += w[RHO] * along;
    sum[V1 + axis] += (1 / w[RHO]) * dw[ALONG(axis)];
    sum[V2 - axis] += (1 / w[RHO]) * dw[P12];
    sum[ALONG(axis)] += 3 * w[ALONG(axis)] * along;
    sum[P12] += 2 * w[P12] * along + w[ALONG(axis)] * aside;
    sum[ASIDE(axis)] += w[ASIDE(axis)] * along + 2 * w[P12] * aside;
}
