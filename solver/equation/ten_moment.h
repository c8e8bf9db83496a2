/* The Ten Moment equations: a gas whose pressure is a tensor p, with energy E = (p + rho v v)/2.
 *
 * In a cylinder the last component goes round the axis. In a sphere, two components stand for
 * three: p22 is both tangential pressures. */

#include "solver/equation/gas.h"

enum { RHO, M1, E11 = M1 + COMPONENTS, E12, E22, E13, E23, E33 };
enum { V1 = M1, NV = E11 + COMPONENTS * (COMPONENTS + 1) / 2, NC = COMPONENTS + 1 };

/* The index of E_ij, and of p_ij among the primitive variables. */
PHYSICS int IJ(int i, int j) {
    return E11 + (i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j);
}

/* Over the components ij of a symmetric tensor. */
#define OVER_TENSOR(i, j)                                                                          \
    OVER (j, COMPONENTS)                                                                           \
        OVER (i, COMPONENTS)                                                                       \
            if ((i) <= (j))

/* The energy fluxes are the third moments Q_ijl, which the axes share. Those with an index along x
 * come first, then those with one along y. The last parts are sums for the hoop vector. */
#if COMPONENTS == 2
#define NAMES                                                                                      \
    .conserved = {"rho", "m1", "m2", "E11", "E12", "E22"},                                         \
    .primitive = {"rho", "v1", "v2", "p11", "p12", "p22"},                                         \
    .defaults_to_zero = {[V1] = true, [V1 + 1] = true, [E12] = true},                              \
    .odd = {{[M1] = true, [E12] = true}, {[M1 + 1] = true, [E12] = true}},                         \
    .constraint = {"rho", "trace_p", "det_p"}
#define MINORS_MEANING
enum { Q111 = NV, Q112, Q122, Q222, TWIST, NP = 5, PARTS = GEOMETRY ? NP : 2 + DIMENSIONS };
static const LwfrFluxTerm FLUX[2][NV] = {
    {{M1, 1}, {E11, 2}, {E12, 2}, {Q111, 1}, {Q112, 1}, {Q122, 1}},
    {{M1 + 1, 1}, {E12, 2}, {E22, 2}, {Q112, 1}, {Q122, 1}, {Q222, 1}},
};
#if GEOMETRY == 2
static const LwfrFluxTerm HOOP[NV] = {[M1] = {E22, 2}, [E11] = {Q122, 2}, [E22] = {Q122, -1}};
#else
static const LwfrFluxTerm HOOP[NV] = {{RHO, 0},  {E22, 2},   {E12, -2},
                                      {Q122, 2}, {TWIST, 1}, {Q122, -2}};
#endif
#else
#define NAMES                                                                                      \
    .conserved = {"rho", "m1", "m2", "m3", "E11", "E12", "E22", "E13", "E23", "E33"},              \
    .primitive = {"rho", "v1", "v2", "v3", "p11", "p12", "p22", "p13", "p23", "p33"},              \
    .defaults_to_zero = {false, true, true, true, [E12] = true, [E13] = true, [E23] = true},       \
    .odd = {{[M1] = true, [E12] = true, [E13] = true},                                             \
            {[M1 + 1] = true, [E12] = true, [E23] = true},                                         \
            {[M1 + 2] = true, [E13] = true, [E23] = true}},                                        \
    .constraint = {"rho", "trace_p", "minors_p", "det_p"}
#define MINORS_MEANING "the sum of the pressure tensor's principal minors",
enum { Q111 = NV, Q112, Q122, Q113, Q123, Q133, Q222, Q223, Q233, Q333, TWIST, TANGENTIAL };
enum { NP = 12, PARTS = GEOMETRY ? NP : DIMENSIONS == 1 ? 6 : 7 + DIMENSIONS };
/* clang-format off */
static const LwfrFluxTerm FLUX[3][NV] = {
    {{M1, 1}, {E11, 2}, {E12, 2}, {E13, 2},
     {Q111, 1}, {Q112, 1}, {Q122, 1}, {Q113, 1}, {Q123, 1}, {Q133, 1}},
    {{M1 + 1, 1}, {E12, 2}, {E22, 2}, {E23, 2},
     {Q112, 1}, {Q122, 1}, {Q222, 1}, {Q123, 1}, {Q223, 1}, {Q233, 1}},
    {{M1 + 2, 1}, {E13, 2}, {E23, 2}, {E33, 2},
     {Q113, 1}, {Q123, 1}, {Q223, 1}, {Q133, 1}, {Q233, 1}, {Q333, 1}},
};
#if GEOMETRY == 2
static const LwfrFluxTerm HOOP[NV] = {
    [M1] = {TANGENTIAL, 1}, [E11] = {TWIST, 1}, [E22] = {Q122, -1}, [E33] = {Q133, -1},
};
#else
static const LwfrFluxTerm HOOP[NV] = {
    {RHO, 0}, {E33, 2}, {RHO, 0}, {E13, -2},
    {Q133, 2}, {Q233, 1}, {RHO, 0}, {TWIST, 1}, {Q123, -1}, {Q133, -2},
};
#endif
/* clang-format on */
#endif

#define DESCRIPTION                                                                                \
    NAMES, .title = "Ten Moment",                                                                  \
           .constraint_meaning = {"the density", "the trace of the pressure tensor",               \
                                  MINORS_MEANING "the determinant of the pressure tensor"}

static const bool CONCAVE[NC] = {true, true, false};

PHYSICS void eq_primitive(THIS, const Real *u, Real *w) {
    w[RHO] = u[RHO];
    OVER (i, COMPONENTS) {
        w[V1 + i] = u[M1 + i] * (1 / u[RHO]);
    }
    OVER_TENSOR (i, j) {
        w[IJ(i, j)] = 2 * u[IJ(i, j)] - u[M1 + i] * w[V1 + j];
    }
}

PHYSICS void eq_dust(THIS, const Real *w, Real *u) {
    u[RHO] = w[RHO];
    OVER (i, COMPONENTS) {
        u[M1 + i] = w[RHO] * w[V1 + i];
    }
    OVER_TENSOR (i, j) {
        u[IJ(i, j)] = 0.5 * u[M1 + i] * w[V1 + j];
    }
}

PHYSICS void eq_conserved(THIS, const Real *w, Real *u) {
    eq_dust(eq, w, u);
    OVER_TENSOR (i, j) {
        u[IJ(i, j)] = (w[IJ(i, j)] + u[M1 + i] * w[V1 + j]) / 2;
    }
}

/* Q_ijl, in the fewest operations where two indices are the same. */
PHYSICS Real third_moment(const Real *u, const Real *w, int i, int j, int l) {
    if (i != j && j != l && i != l) {
        return u[IJ(i, j)] * w[V1 + l] + 0.5 * (w[IJ(i, l)] * w[V1 + j] + w[IJ(j, l)] * w[V1 + i]);
    }
    int twice = j == l ? j : i;
    int once = i + j + l - 2 * twice;
    return twice == once ? (u[IJ(i, i)] + w[IJ(i, i)]) * w[V1 + i]
                         : u[IJ(twice, twice)] * w[V1 + once] + w[IJ(twice, once)] * w[V1 + twice];
}

PHYSICS void eq_parts(THIS, const Real *u, PLACE, Real *parts) {
    enum { LAST = COMPONENTS - 1 };
    Real w[NV];
    eq_primitive(eq, u, w);
    OVER (axis, COMPONENTS) {
        OVER_TENSOR (i, j) {
            if (i >= axis) {
                *parts++ = third_moment(u, w, axis, i, j);
            }
        }
    }
    parts[0] = GEOMETRY == 2
                   ? third_moment(u, w, 0, 1, 1) + third_moment(u, w, 0, LAST, LAST)
                   : third_moment(u, w, LAST, LAST, LAST) - third_moment(u, w, 0, 0, LAST);
    if (COMPONENTS == 3) {
        parts[LAST - 1] = u[E22] + u[NV - 1];
    }
}

PHYSICS Real eq_normal_pressure(THIS, const Real *w, int axis) {
    return w[IJ(axis, axis)];
}

PHYSICS Real eq_sound_speed(THIS, const Real *w, int axis) {
    return real_sqrt(3 * (1 / w[RHO]) * w[IJ(axis, axis)]);
}

PHYSICS Real eq_speed(THIS, const Real *u, PLACE, int axis) {
    Real w[NV];
    eq_primitive(eq, u, w);
    return real_abs(w[V1 + axis]) + eq_sound_speed(eq, w, axis);
}

PHYSICS Real eq_pressure(THIS, const Real *w) {
    return COMPONENTS == 2 ? w[E11] + w[E22] : w[E11] + w[E22] + w[NV - 1];
}

/* The tensor is positive definite where all its invariants are positive. */
PHYSICS void eq_primitive_constraints(THIS, const Real *w, Real *values) {
    values[0] = w[RHO];
    values[1] = eq_pressure(eq, w);
    values[2] = w[E11] * w[E22] - w[E12] * w[E12];
#if COMPONENTS == 3
    /* By elimination, which keeps the digits that a flat tensor has. */
    Real second = w[E11] * w[E33] - w[E13] * w[E13];
    Real mixed = w[E11] * w[E23] - w[E12] * w[E13];
    values[3] = (values[2] * second - mixed * mixed) / w[E11];
    values[2] += second + (w[E22] * w[E33] - w[E23] * w[E23]);
#endif
}

PHYSICS void eq_constraints(THIS, const Real *u, Real *values) {
    Real w[NV];
    eq_primitive(eq, u, w);
    OVER (i, COMPONENTS) {
        w[IJ(i, i)] = 2 * (1 - ROUNDING_MARGIN) * u[IJ(i, i)] - u[M1 + i] * w[V1 + i];
    }
    eq_primitive_constraints(eq, w, values);
}

PHYSICS Real eq_sensor(THIS, const Real *u) {
    Real motion = u[M1] * u[M1] + u[M1 + 1] * u[M1 + 1];
    return 2 * u[RHO] * eq_pressure(eq, u) -
           (COMPONENTS == 2 ? motion : motion + u[M1 + 2] * u[M1 + 2]);
}

PHYSICS void eq_size(THIS, const Real *u, Real *size) {
    Real energy = eq_pressure(eq, u);
    size[RHO] = u[RHO];
    OVER (i, COMPONENTS) {
        size[M1 + i] = real_sqrt(u[RHO] * energy);
    }
    OVER_TENSOR (i, j) {
        size[IJ(i, j)] = energy;
    }
}

/* The potential is the electrons' quiver energy, and accelerates by minus half its gradient. */
PHYSICS void eq_add_force(THIS, const Real *u, int axis, Real slope, Real *s) {
    s[M1 + axis] += u[RHO] * (-0.5 * slope);
    OVER (i, COMPONENTS) {
        s[IJ(i, axis)] += u[M1 + i] * ((i == axis ? -0.5 : -0.25) * slope);
    }
}

PHYSICS void eq_primitive_flux(THIS, const Real *w, const Real *u, int axis, Real *f) {
    f[RHO] = u[M1 + axis];
    OVER (i, COMPONENTS) {
        f[M1 + i] = 2 * u[IJ(i, axis)];
    }
    OVER_TENSOR (i, j) {
        f[IJ(i, j)] = third_moment(u, w, axis, i, j);
    }
}

PHYSICS void eq_primitive_change(THIS, const Real *w, const Real *du, Real *dw) {
    dw[RHO] = du[RHO];
    OVER (i, COMPONENTS) {
        dw[V1 + i] = (du[M1 + i] - w[V1 + i] * du[RHO]) * (1 / w[RHO]);
    }
    OVER_TENSOR (i, j) {
        dw[IJ(i, j)] = 2 * du[IJ(i, j)] - w[V1 + j] * du[M1 + i] - w[RHO] * w[V1 + i] * dw[V1 + j];
    }
}

PHYSICS void eq_conserved_change(THIS, const Real *w, const Real *dw, Real *du) {
    du[RHO] = dw[RHO];
    OVER (i, COMPONENTS) {
        du[M1 + i] = w[RHO] * dw[V1 + i] + w[V1 + i] * dw[RHO];
    }
    OVER_TENSOR (i, j) {
        du[IJ(i, j)] =
            (dw[IJ(i, j)] + w[V1 + j] * du[M1 + i] + w[RHO] * w[V1 + i] * dw[V1 + j]) / 2;
    }
}

static const double ROOT_3 = 1.7320508075688772;

/* What the sound and shear waves along an axis change of a pressure p_ij across it. */
PHYSICS Real carried_pressure(const Real *w, int axis, int i, int j, const Real *stress,
                              Real squeeze) {
    Real per_p = 1 / w[IJ(axis, axis)];
    Real tilt[] = {w[IJ(axis, i)] * per_p, w[IJ(axis, j)] * per_p};
    return tilt[0] * stress[j] + tilt[1] * stress[i] +
           (w[IJ(i, j)] * per_p + 2 * tilt[0] * tilt[1]) * squeeze;
}

/* Each pair of sound or shear waves takes the places of a velocity v_i and of its stress along the
 * axis. */
PHYSICS void eq_to_waves(THIS, const Real *w, Real c, int axis, const Real *dw, Real *waves) {
    Real per_p = 1 / w[IJ(axis, axis)];
    Real squeeze = dw[IJ(axis, axis)] * (1. / 3);
    Real stress[COMPONENTS];
    waves[RHO] = dw[RHO] - w[RHO] * per_p * squeeze;
    OVER (i, COMPONENTS) {
        Real tilt = w[IJ(axis, i)] * per_p;
        Real slip = w[RHO] * c *
                    (i == axis ? dw[V1 + i] : (1 / ROOT_3) * (dw[V1 + i] - tilt * dw[V1 + axis]));
        stress[i] = i == axis ? dw[IJ(axis, i)] : dw[IJ(axis, i)] - tilt * dw[IJ(axis, axis)];
        waves[V1 + i] = stress[i] - slip;
        waves[IJ(axis, i)] = stress[i] + slip;
    }
    OVER_TENSOR (i, j) {
        if (i != axis && j != axis) {
            waves[IJ(i, j)] = dw[IJ(i, j)] - carried_pressure(w, axis, i, j, stress, squeeze);
        }
    }
}

PHYSICS void eq_from_waves(THIS, const Real *w, Real c, int axis, const Real *waves, Real *dw) {
    Real per_p = 1 / w[IJ(axis, axis)];
    Real stress[COMPONENTS];
    Real slip[COMPONENTS];
    OVER (i, COMPONENTS) {
        stress[i] = 0.5 * (waves[V1 + i] + waves[IJ(axis, i)]);
        slip[i] = (1. / 6) * c * per_p * (waves[IJ(axis, i)] - waves[V1 + i]);
    }
    Real squeeze = stress[axis] * (1. / 3);
    dw[RHO] = waves[RHO] + w[RHO] * per_p * squeeze;
    OVER (i, COMPONENTS) {
        Real tilt = w[IJ(axis, i)] * per_p;
        dw[V1 + i] = i == axis ? slip[i] : ROOT_3 * slip[i] + tilt * slip[axis];
        dw[IJ(axis, i)] = i == axis ? stress[i] : stress[i] + tilt * stress[axis];
    }
    OVER_TENSOR (i, j) {
        if (i != axis && j != axis) {
            dw[IJ(i, j)] = waves[IJ(i, j)] + carried_pressure(w, axis, i, j, stress, squeeze);
        }
    }
}

PHYSICS void eq_add_acoustics(THIS, const Real *w, int axis, const Real *dw, Real *sum) {
    sum[RHO] += w[RHO] * dw[V1 + axis];
    OVER (i, COMPONENTS) {
        sum[V1 + i] += (1 / w[RHO]) * dw[IJ(axis, i)];
    }
    OVER_TENSOR (i, j) {
        sum[IJ(i, j)] += w[IJ(i, j)] * dw[V1 + axis] +
                         (w[IJ(i, axis)] * dw[V1 + j] + w[IJ(j, axis)] * dw[V1 + i]);
    }
}
