/* The equation that a job types in, as physics.h describes one: its numbers and its physics are
 * looked up in an LwfrLaw at run time. Only the kernels are compiled with it. */
#include "solver/equation/law.h"

#define TYPED_EQUATION
#define NV (EQ->variable_count)
#define NC (EQ->constraint_count)
#define NP (EQ->law->part_count)
#define NP_X NP
#define FLUX (EQ->law->flux)
#define CONCAVE (EQ->law->concave)

/* Asks about `count` states at once, which is far cheaper than one at a time. */
PHYSICS void eq_ask(THIS, LwfrLawQuestion question, const Real *u, const Real *at, int count,
                    Real *answers) {
    LwfrSimd simd = LANES == 8   ? LWFR_SIMD_AVX512
                    : LANES == 4 ? LWFR_SIMD_AVX2
                                 : LWFR_SIMD_BASELINE;
    lwfr_law_ask(eq->law, question, simd, u, at, count, answers);
}

PHYSICS void eq_primitive(THIS, const Real *u, Real *w) {
    for (int v = 0; v < eq->variable_count; v++) {
        w[v] = u[v];
    }
}

PHYSICS void eq_conserved(THIS, const Real *w, Real *u) {
    eq_primitive(eq, w, u);
}

PHYSICS void eq_parts(THIS, const Real *u, PLACE, Real *parts) {
    eq_ask(eq, LWFR_LAW_PARTS, u, at, 1, parts);
}

PHYSICS void eq_flux(THIS, const Real *u, PLACE, int axis, Real *f) {
    Real parts[2 * LWFR_MAX_VARIABLES];
    eq_ask(eq, LWFR_LAW_PARTS_X + axis, u, at, 1, parts);
    for (int v = 0; v < eq->variable_count; v++) {
        int term = eq->law->flux[axis][v].term;
        f[v] = term < eq->variable_count ? u[term] : parts[term - eq->variable_count];
    }
}

PHYSICS Real eq_speed(THIS, const Real *u, PLACE, int axis) {
    Real speed;
    eq_ask(eq, LWFR_LAW_SPEED_X + axis, u, at, 1, &speed);
    return real_abs(speed);
}

PHYSICS void eq_constraints(THIS, const Real *u, Real *values) {
    eq_ask(eq, LWFR_LAW_CONSTRAINTS, u, NULL, 1, values);
}

PHYSICS Real eq_sensor(THIS, const Real *u) {
    Real sensor;
    eq_ask(eq, LWFR_LAW_SENSOR, u, NULL, 1, &sensor);
    return sensor;
}

PHYSICS void eq_size(THIS, const Real *u, Real *size) {
    for (int v = 0; v < eq->variable_count; v++) {
        size[v] = vec_max(real_abs(u[v]), vec_all(eq->law->scales.size[v]));
    }
}

/* No potential acts on a typed equation. */
/* NOLINTNEXTLINE(readability-non-const-parameter) */
PHYSICS void eq_add_force(THIS, const Real *u, int axis, Real slope, Real *s) {
    (void)u, (void)axis, (void)slope, (void)s;
}
