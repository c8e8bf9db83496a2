/* The Euler equations of an ideal gas. In a cylinder the third component goes round the axis. */

#include "solver/equation/gas.h"

enum { NV = COMPONENTS + 2, NC = 2 };
enum { RHO, M1, ENERGY = M1 + COMPONENTS };
enum { V1 = M1, PRESSURE = ENERGY };

/* The parts are the fluxes of momentum and energy along x, then those that y and z add, then the
 * hoop stress. */
#if COMPONENTS == 2
#define NAMES .conserved = {"rho", "m1", "m2", "E"}, .primitive = {"rho", "v1", "v2", "p"}
enum { NP = 6, PARTS = GEOMETRY ? NP : DIMENSIONS == 1 ? 3 : 5 };
static const LwfrFluxTerm FLUX[2][NV] = {
    {{M1, 1}, {PART(0), 1}, {PART(1), 1}, {PART(2), 1}},
    {{M1 + 1, 1}, {PART(1), 1}, {PART(3), 1}, {PART(4), 1}},
};
static const LwfrFluxTerm HOOP[NV] = {[M1] = {PART(5), 1}};
#else
#define NAMES                                                                                      \
    .conserved = {"rho", "m1", "m2", "m3", "E"}, .primitive = {"rho", "v1", "v2", "v3", "p"}
enum { NP = 10, PARTS = GEOMETRY ? NP : DIMENSIONS == 1 ? 4 : 2 * DIMENSIONS + 3 };
static const LwfrFluxTerm FLUX[3][NV] = {
    {{M1, 1}, {PART(0), 1}, {PART(1), 1}, {PART(2), 1}, {PART(3), 1}},
    {{M1 + 1, 1}, {PART(1), 1}, {PART(4), 1}, {PART(5), 1}, {PART(6), 1}},
    {{M1 + 2, 1}, {PART(2), 1}, {PART(5), 1}, {PART(7), 1}, {PART(8), 1}},
};
static const LwfrFluxTerm HOOP[NV] = {[M1] = {PART(9), 1}, [M1 + 2] = {PART(2), -1}};
#endif

#define DESCRIPTION                                                                                \
    NAMES, .title = "Euler", .defaults_to_zero = {false, true, true, COMPONENTS == 3},             \
           .odd = {{[M1] = true}, {[M1 + 1] = true}, {[M1 + 2] = COMPONENTS == 3}},                \
           .constraint = {"rho", "p"}, .constraint_meaning = {"the density", "the pressure"},      \
           .constant_count = 1,                                                                    \
           .constants = {{.name = "gamma",                                                         \
                          .meaning = "The ratio of specific heats.",                               \
                          .value = 1.4,                                                            \
                          .above = 1}}

#define GAMMA (eq->constants[0].value)

static const bool CONCAVE[NC] = {true, true};

PHYSICS Real euler_dot(const Real *a, const Real *b) {
    Real sum = a[0] * b[0] + a[1] * b[1];
    return COMPONENTS == 2 ? sum : sum + a[COMPONENTS - 1] * b[COMPONENTS - 1];
}

PHYSICS void eq_primitive(THIS, const Real *u, Real *w) {
    w[RHO] = u[RHO];
    OVER (i, COMPONENTS) {
        w[V1 + i] = u[M1 + i] * (1 / u[RHO]);
    }
    w[PRESSURE] = (GAMMA - 1) * (u[ENERGY] - 0.5 * euler_dot(u + M1, w + V1));
}

PHYSICS void eq_dust(THIS, const Real *w, Real *u) {
    u[RHO] = w[RHO];
    OVER (i, COMPONENTS) {
        u[M1 + i] = w[RHO] * w[V1 + i];
    }
    u[ENERGY] = 0.5 * euler_dot(u + M1, w + V1);
}

PHYSICS void eq_conserved(THIS, const Real *w, Real *u) {
    eq_dust(eq, w, u);
    u[ENERGY] += real_divide(w[PRESSURE], GAMMA - 1);
}

PHYSICS void eq_parts(THIS, const Real *u, PLACE, Real *parts) {
    Real w[NV];
    eq_primitive(eq, u, w);
    OVER (axis, COMPONENTS) {
        *parts++ = u[M1 + axis] * w[V1 + axis] + w[PRESSURE];
        OVER (i, COMPONENTS) {
            if (i > axis) {
                *parts++ = u[M1 + axis] * w[V1 + i];
            }
        }
        *parts++ = (u[ENERGY] + w[PRESSURE]) * w[V1 + axis];
    }
    *parts = COMPONENTS == 2 ? w[PRESSURE] : u[M1 + 2] * w[V1 + 2] + w[PRESSURE];
}

PHYSICS Real eq_sound_speed(THIS, const Real *w, int axis) {
    (void)axis;
    return real_sqrt(GAMMA * (1 / w[RHO]) * w[PRESSURE]);
}

PHYSICS Real eq_speed(THIS, const Real *u, PLACE, int axis) {
    Real w[NV];
    eq_primitive(eq, u, w);
    return real_abs(w[V1 + axis]) + eq_sound_speed(eq, w, axis);
}

PHYSICS void eq_constraints(THIS, const Real *u, Real *values) {
    Real w[NV];
    eq_primitive(eq, u, w);
    values[0] = u[RHO];
    values[1] = (GAMMA - 1) * ((1 - ROUNDING_MARGIN) * u[ENERGY] - 0.5 * euler_dot(u + M1, w + V1));
}

PHYSICS Real eq_sensor(THIS, const Real *u) {
    return (GAMMA - 1) * (u[RHO] * u[ENERGY] - 0.5 * euler_dot(u + M1, u + M1));
}

PHYSICS void eq_size(THIS, const Real *u, Real *size) {
    size[RHO] = u[RHO];
    OVER (i, COMPONENTS) {
        size[M1 + i] = real_sqrt(u[RHO] * u[ENERGY]);
    }
    size[ENERGY] = u[ENERGY];
}

/* The potential is the gravitational one. */
PHYSICS void eq_add_force(THIS, const Real *u, int axis, Real slope, Real *s) {
    s[M1 + axis] -= u[RHO] * slope;
    s[ENERGY] -= u[M1 + axis] * slope;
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

PHYSICS void eq_primitive_flux(THIS, const Real *w, const Real *u, int axis, Real *f) {
    f[RHO] = u[M1 + axis];
    OVER (i, COMPONENTS) {
        f[M1 + i] = u[M1 + axis] * w[V1 + i];
    }
    f[M1 + axis] += w[PRESSURE];
    f[ENERGY] = (u[ENERGY] + w[PRESSURE]) * w[V1 + axis];
}

PHYSICS Real euler_kinetic_change(const Real *w, const Real *du) {
    return euler_dot(w + V1, du + M1) - 0.5 * euler_dot(w + V1, w + V1) * du[RHO];
}

PHYSICS void eq_primitive_change(THIS, const Real *w, const Real *du, Real *dw) {
    dw[RHO] = du[RHO];
    OVER (i, COMPONENTS) {
        dw[V1 + i] = (du[M1 + i] - w[V1 + i] * du[RHO]) * (1 / w[RHO]);
    }
    dw[PRESSURE] = (GAMMA - 1) * (du[ENERGY] - euler_kinetic_change(w, du));
}

PHYSICS void eq_conserved_change(THIS, const Real *w, const Real *dw, Real *du) {
    du[RHO] = dw[RHO];
    OVER (i, COMPONENTS) {
        du[M1 + i] = w[RHO] * dw[V1 + i] + w[V1 + i] * dw[RHO];
    }
    du[ENERGY] = real_divide(dw[PRESSURE], GAMMA - 1) + euler_kinetic_change(w, du);
}

/* The two sound waves take the places of the normal velocity and the pressure. */
PHYSICS void eq_to_waves(THIS, const Real *w, Real c, int axis, const Real *dw, Real *waves) {
    Real impedance = w[RHO] * c;
    Real slowness = w[RHO] * (1 / impedance);
    waves[RHO] = dw[RHO] - slowness * slowness * dw[PRESSURE];
    OVER (i, COMPONENTS) {
        waves[V1 + i] = dw[V1 + i];
    }
    waves[V1 + axis] = dw[PRESSURE] - impedance * dw[V1 + axis];
    waves[PRESSURE] = dw[PRESSURE] + impedance * dw[V1 + axis];
}

PHYSICS void eq_from_waves(THIS, const Real *w, Real c, int axis, const Real *waves, Real *dw) {
    Real per_impedance = 1 / (w[RHO] * c);
    Real slowness = w[RHO] * per_impedance;
    OVER (i, COMPONENTS) {
        dw[V1 + i] = waves[V1 + i];
    }
    dw[V1 + axis] = 0.5 * per_impedance * (waves[PRESSURE] - waves[V1 + axis]);
    dw[PRESSURE] = 0.5 * (waves[V1 + axis] + waves[PRESSURE]);
    dw[RHO] = waves[RHO] + slowness * slowness * dw[PRESSURE];
}

PHYSICS void eq_add_acoustics(THIS, const Real *w, int axis, const Real *dw, Real *sum) {
    sum[RHO] += w[RHO] * dw[V1 + axis];
    sum[V1 + axis] += (1 / w[RHO]) * dw[PRESSURE];
    sum[PRESSURE] += GAMMA * w[PRESSURE] * dw[V1 + axis];
}
