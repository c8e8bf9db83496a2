#include "solver/typed/vacuum.h"

#include <math.h>

#include "solver/formula/graph.h"
#include "solver/try.h"

/* A depth this small beside the greatest is none. */
static const double VANISHING = 1e-100;

/* With all variables zero. */
static LwfrStatus value_in_vacuum(const LwfrProblem *problem, LwfrFormula formula, double *value,
                                  LwfrError *error) {
    static const double nothing[LWFR_MAX_VARIABLES];
    double place[LWFR_AXES];
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        place[axis] = lwfr_axis_position(&problem->axes[axis], 0, M_SQRT1_2);
    }
    LwfrQuery query;
    LwfrStatus status = lwfr_query_compile(problem->formulas, &formula, 1,
                                           problem->equation.variable_count, &query, error);
    *value = 0;
    lwfr_query_run(&query, nothing, place, problem->time.end, value);
    lwfr_query_clear(&query);
    return status;
}

static bool is_touched(const LwfrSurvey *survey, int variable) {
    double least = INFINITY;
    double greatest = 0;
    for (size_t i = 0; i < survey->count; i++) {
        least = fmin(least, survey->data[i].u[variable]);
        greatest = fmax(greatest, survey->data[i].u[variable]);
    }
    return least <= VANISHING * greatest;
}

/* Whether all products are in the slopes of one quantity, which is the variable plus a formula of
 * the place. */
static LwfrStatus find_bed(const LwfrProblem *problem, int variable, bool *has_bed,
                           LwfrError *error) {
    const LwfrProducts *products = &problem->products;
    LwfrInputs inputs = lwfr_gradient_inputs(problem);
    int input = LWFR_INPUT_CONSERVED + variable;
    *has_bed = (inputs & LWFR_USES_SPACE) && (inputs & LWFR_USES_STATE) == LWFR_USES(input);
    for (int j = 1; j < products->count; j++) {
        *has_bed &= products->quantities[j] == products->quantities[0];
    }
    if (*has_bed) {
        LwfrFormula slope = LWFR_NO_FORMULA;
        double value = 0;
        LWFR_TRY(
            lwfr_formula_derive(problem->formulas, products->quantities[0], input, &slope, error));
        *has_bed = lwfr_formula_is_constant(problem->formulas, slope, &value) && value == 1;
    }
    return LWFR_OK;
}

static LwfrStatus try_variable(const LwfrProblem *problem, const LwfrSurvey *survey, int variable,
                               LwfrLawSpec *spec, LwfrError *error) {
    bool has_bed = false;
    LWFR_TRY(find_bed(problem, variable, &has_bed, error));
    bool counts = has_bed || is_touched(survey, variable);
    for (int axis = 0; counts && axis < spec->dimensions; axis++) {
        double speed = 0;
        LWFR_TRY(value_in_vacuum(problem, spec->speed[axis], &speed, error));
        counts = speed == 0 || !isfinite(speed);
    }
    if (spec->has_vacuum ? variable == spec->depth : counts) {
        spec->has_vacuum = true;
        spec->has_bed = has_bed;
        spec->depth = variable;
    }
    return LWFR_OK;
}

LwfrStatus lwfr_vacuum_guard(const LwfrProblem *problem, const LwfrLawSpec *spec, LwfrFormula *list,
                             int count, LwfrError *error) {
    LwfrFormulas *formulas = problem->formulas;
    for (int i = 0; spec->has_vacuum && i < count; i++) {
        double value = 0;
        if (lwfr_formula_inputs(formulas, list[i]) & LWFR_USES_CONSERVED) {
            LWFR_TRY(value_in_vacuum(problem, list[i], &value, error));
        }
        if (!isfinite(value)) {
            /* Below this, a square or a power of the depth would underflow. */
            LwfrFormula least = lwfr_graph_constant(formulas, VANISHING);
            LwfrFormula wet = lwfr_graph_binary(
                formulas, OP_LESS, least, lwfr_formula_input(LWFR_INPUT_CONSERVED + spec->depth));
            list[i] = lwfr_graph_select(formulas, wet, list[i], lwfr_graph_constant(formulas, 0));
            LWFR_TRY(lwfr_graph_check(formulas, list[i], error));
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_vacuum_find(LwfrProblem *problem, const LwfrSurvey *survey, LwfrLawSpec *spec,
                            LwfrError *error) {
    int count = spec->variable_count;
    for (int k = 0; count > 1 && k < spec->constraint_count; k++) {
        for (int v = 0; v < count; v++) {
            if (spec->constraints[k] == lwfr_formula_input(LWFR_INPUT_CONSERVED + v)) {
                LWFR_TRY(try_variable(problem, survey, v, spec, error));
            }
        }
    }
    for (int axis = 0; axis < spec->dimensions; axis++) {
        LWFR_TRY(lwfr_vacuum_guard(problem, spec, spec->flux[axis], count, error));
    }
    for (int j = 0; j < problem->products.count; j++) {
        LWFR_TRY(lwfr_vacuum_guard(problem, spec, problem->products.factors[j], count, error));
    }
    LWFR_TRY(lwfr_vacuum_guard(problem, spec, problem->products.quantities, problem->products.count,
                               error));
    LWFR_TRY(lwfr_vacuum_guard(problem, spec, problem->source.terms, count, error));
    LWFR_TRY(lwfr_vacuum_guard(problem, spec, spec->hoop, count, error));
    LWFR_TRY(lwfr_vacuum_guard(problem, spec, spec->speed, spec->dimensions, error));
    LWFR_TRY(lwfr_vacuum_guard(problem, spec, spec->constraints, spec->constraint_count, error));
    LWFR_TRY(lwfr_vacuum_guard(problem, spec, spec->primitive, count, error));
    return lwfr_vacuum_guard(problem, spec, &spec->sensor, 1, error);
}
