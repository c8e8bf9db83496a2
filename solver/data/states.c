#include "solver/data/states.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "solver/data/lattice.h"
#include "solver/try.h"

LwfrPlace lwfr_place_name(const LwfrProblem *problem, const double *place, double t) {
    LwfrPlace name;
    size_t used = 0;
    for (int axis = 0; axis < problem->dimensions && axis < LWFR_AXES; axis++) {
        used += (size_t)snprintf(name.text + used, sizeof name.text - used, "%c = %.6g, ",
                                 'x' + axis, place[axis]);
    }
    snprintf(name.text + used, sizeof name.text - used, "t = %.9g", t);
    return name;
}

static void explain(const LwfrEquation *equation, int k, double value, char *why, size_t why_size) {
    const char *meaning = equation->constraint_meaning[k];
    if (equation->law == NULL) {
        snprintf(why, why_size, "%s (%s) is %.6g, and must be positive", meaning,
                 equation->constraint[k], value);
    } else if (isnan(value)) {
        snprintf(why, why_size, "%s is not a number", meaning);
    } else if (value == 0 && equation->scales.bound[k] == 0) {
        snprintf(why, why_size,
                 "%s is 0, in too small a region to be seen on submission; loosen it a little, as "
                 "by adding 1e-12",
                 meaning);
    } else {
        snprintf(why, why_size, "%s is %.6g, and must not be negative", meaning,
                 value - LWFR_BOUND_TOLERANCE * equation->scales.bound[k]);
    }
}

static LwfrStatus refuse(const LwfrProblem *problem, const char *subject, double t,
                         const double *place, const char *why, LwfrError *error) {
    return lwfr_fail(error, LWFR_INVALID_INPUT, "%s is not admissible at %s: %s", subject,
                     lwfr_place_name(problem, place, t).text, why);
}

LwfrStatus lwfr_state_check(const LwfrProblem *problem, const char *subject, double t,
                            const double *place, const double *u, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    char why[LWFR_MESSAGE_SIZE / 2];
    double values[LWFR_MAX_CONSTRAINTS];
    for (int v = 0; v < equation->variable_count; v++) {
        if (!isfinite(u[v])) {
            snprintf(why, sizeof why, "%s %s", equation->conserved[v],
                     isnan(u[v]) ? "is not a number" : "overflows");
            return refuse(problem, subject, t, place, why, error);
        }
    }
    equation->constraints(equation, u, values);
    for (int k = 0; k < equation->constraint_count; k++) {
        if (!(values[k] > 0)) {
            explain(equation, k, values[k], why, sizeof why);
            return refuse(problem, subject, t, place, why, error);
        }
    }
    return LWFR_OK;
}

/* Converts a primitive state in place, and checks it. */
static LwfrStatus convert(const LwfrProblem *problem, const char *subject, double t,
                          const double *place, double *state, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    double primitive[LWFR_MAX_VARIABLES];
    for (int v = 0; v < equation->variable_count; v++) {
        primitive[v] = state[v];
        if (!isfinite(state[v])) {
            char why[LWFR_MESSAGE_SIZE / 2];
            snprintf(why, sizeof why, "%s is not a finite number", equation->primitive[v]);
            return refuse(problem, subject, t, place, why, error);
        }
    }
    equation->to_conserved(equation, primitive, state);
    return lwfr_state_check(problem, subject, t, place, state, error);
}

LwfrStatus lwfr_states_sample(const LwfrProblem *problem, LwfrSampler *sampler, const char *subject,
                              double t, const double *const place[LWFR_AXES], size_t count,
                              double *u, LwfrError *error) {
    lwfr_sampler_run_at(sampler, t, place, count, u);
    for (size_t i = 0; i < count; i++) {
        double *state = u + i * (size_t)problem->equation.variable_count;
        double at[LWFR_AXES];
        for (int axis = 0; axis < LWFR_AXES; axis++) {
            at[axis] = place[axis] != NULL ? place[axis][i] : 0;
        }
        LWFR_TRY(convert(problem, subject, t, at, state, error));
    }
    return LWFR_OK;
}

bool lwfr_state_is_admissible(const LwfrEquation *equation, const double *u) {
    double values[LWFR_MAX_CONSTRAINTS];
    bool holds = true;
    equation->constraints(equation, u, values);
    for (int v = 0; v < equation->variable_count; v++) {
        holds &= isfinite(u[v]) != 0;
    }
    for (int k = 0; k < equation->constraint_count; k++) {
        holds &= values[k] > 0;
    }
    return holds;
}

double lwfr_state_rate(const LwfrProblem *problem, const double *u, const double *place, double t) {
    double rate = 0;
    for (int axis = 0; axis < problem->dimensions; axis++) {
        const LwfrAxis *along = &problem->axes[axis];
        int cell = along->faces != NULL ? lwfr_axis_cell(along, place[axis]) : 0;
        int times = axis == 0 ? (int)problem->geometry + 1 : 1;
        rate += times * problem->equation.wave_speed(&problem->equation, u, place, t, axis) /
                lwfr_axis_width(along, cell);
    }
    return rate;
}

size_t lwfr_axis_point_count(const LwfrProblem *problem, int axis) {
    size_t nodes = axis < problem->dimensions ? (size_t)problem->scheme.degree + 1 : 1;
    return nodes * (size_t)problem->axes[axis].cells;
}

LwfrStatus lwfr_states_try(const LwfrProblem *problem, const LwfrFormula *state,
                           const char *subject, LwfrError *error) {
    LwfrLattice lattice = lwfr_lattice_make(problem, 1024);
    LwfrSampler *sampler = NULL;
    LwfrStatus status =
        lwfr_sampler_create(problem->formulas, state, (size_t)problem->equation.variable_count,
                            LWFR_SIMD_BASELINE, &sampler, error);
    for (size_t i = 0; status == LWFR_OK && i < lattice.count; i++) {
        double place[LWFR_AXES];
        double u[LWFR_MAX_VARIABLES];
        lwfr_lattice_fluid_place(&lattice, i, place);
        status =
            lwfr_states_sample(problem, sampler, subject, problem->time.start,
                               (const double *[]){&place[0], &place[1], &place[2]}, 1, u, error);
    }
    lwfr_sampler_destroy(sampler);
    return status;
}
