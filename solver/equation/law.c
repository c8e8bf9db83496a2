#include "solver/equation/law.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/try.h"

static const double NOWHERE[2];

const LwfrOutputs *lwfr_equation_outputs(const LwfrEquation *equation) {
    static const LwfrOutputs none;
    return equation->law != NULL ? &equation->law->outputs : &none;
}

static LwfrStatus compile(const LwfrFormulas *formulas, LwfrLaw *law, LwfrError *error) {
    const LwfrLawSpec *spec = &law->spec;
    int count = spec->variable_count;
    for (int axis = 0; axis < spec->dimensions; axis++) {
        law->inputs |= lwfr_formula_inputs(formulas, spec->speed[axis]);
        for (int v = 0; v < count; v++) {
            law->inputs |= lwfr_formula_inputs(formulas, spec->flux[axis][v]);
        }
        LWFR_TRY(
            lwfr_query_compile(formulas, spec->flux[axis], count, count, &law->flux[axis], error));
        LWFR_TRY(
            lwfr_query_compile(formulas, &spec->speed[axis], 1, count, &law->speed[axis], error));
    }
    LWFR_TRY(lwfr_query_compile(formulas, spec->primitive, count, count, &law->primitive, error));
    LWFR_TRY(lwfr_query_compile(formulas, spec->conserved, count, count, &law->conserved, error));
    return lwfr_query_compile(formulas, spec->constraints, spec->constraint_count, count,
                              &law->constraints, error);
}

LwfrStatus lwfr_law_create(const LwfrFormulas *formulas, const LwfrLawSpec *spec, LwfrLaw **law,
                           LwfrError *error) {
    *law = calloc(1, sizeof **law);
    if (*law == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the equation");
    }
    (*law)->spec = *spec;
    LwfrStatus status = compile(formulas, *law, error);
    if (status != LWFR_OK) {
        lwfr_law_destroy(*law);
        *law = NULL;
    }
    return status;
}

void lwfr_law_destroy(LwfrLaw *law) {
    if (law == NULL) {
        return;
    }
    for (int axis = 0; axis < law->spec.dimensions; axis++) {
        lwfr_query_clear(&law->flux[axis]);
        lwfr_query_clear(&law->speed[axis]);
    }
    lwfr_query_clear(&law->constraints);
    lwfr_query_clear(&law->primitive);
    lwfr_query_clear(&law->conserved);
    lwfr_query_clear(&law->outputs.query);
    free(law);
}

static void copy_state(const LwfrEquation *equation, const double *from, double *to) {
    memmove(to, from, (size_t)equation->variable_count * sizeof *to);
}

static void to_primitive(const LwfrEquation *equation, const double *u, double *w) {
    lwfr_query_run(&equation->law->primitive, u, NOWHERE, 0, w);
}

static void to_conserved(const LwfrEquation *equation, const double *w, double *u) {
    lwfr_query_run(&equation->law->conserved, w, NOWHERE, 0, u);
}

static void constraints(const LwfrEquation *equation, const double *u, double *values) {
    lwfr_query_run(&equation->law->constraints, u, NOWHERE, 0, values);
    for (int k = 0; k < equation->constraint_count; k++) {
        values[k] += LWFR_BOUND_TOLERANCE * equation->scales.bound[k];
    }
}

static void flux(const LwfrEquation *equation, const double *u, const double *place, double t,
                 int axis, double *f) {
    lwfr_query_run(&equation->law->flux[axis], u, place, t, f);
}

static double wave_speed(const LwfrEquation *equation, const double *u, const double *place,
                         double t, int axis) {
    double speed = 0;
    lwfr_query_run(&equation->law->speed[axis], u, place, t, &speed);
    return fabs(speed);
}

void lwfr_law_describe(const LwfrLaw *law, LwfrEquation *equation) {
    equation->law = law;
    equation->variable_count = law->spec.variable_count;
    equation->constraint_count = law->spec.constraint_count;
    equation->to_primitive = law->spec.has_primitives ? to_primitive : copy_state;
    equation->to_conserved = law->spec.has_primitives ? to_conserved : copy_state;
    equation->constraints = constraints;
    equation->flux = flux;
    equation->wave_speed = wave_speed;
}
