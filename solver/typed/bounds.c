#include "solver/typed/bounds.h"

#include <math.h>

#include "solver/equation/query.h"
#include "solver/formula/substitute.h"
#include "solver/try.h"

enum { PROBED_STATES = 16 };

/* The constraint slope (u[variable] - limit). The solution may get as far as `past`. */
typedef struct {
    int variable;
    double slope, limit, past;
} Bound;

/* Evaluates a formula at a few of the data, with one variable set to `value`. Gives the first
 * result that is not finite, or else the last. */
static LwfrStatus probe(const LwfrFormulas *formulas, const LwfrSurvey *survey, LwfrFormula formula,
                        int variable, double value, double *result, LwfrError *error) {
    LwfrQuery query;
    LwfrStatus status =
        lwfr_query_compile(formulas, &formula, 1, LWFR_MAX_VARIABLES, &query, error);
    *result = 0;
    for (size_t i = 0; status == LWFR_OK && isfinite(*result) && i < survey->count;
         i += 1 + survey->count / PROBED_STATES) {
        LwfrDatum datum = survey->data[i];
        datum.u[variable] = value;
        lwfr_query_run(&query, datum.u, datum.place, datum.time, result);
    }
    lwfr_query_clear(&query);
    return status;
}

/* The slope stays 0 if the constraint is not of that form. */
static LwfrStatus find_bound(LwfrFormulas *formulas, const LwfrSurvey *survey,
                             LwfrFormula constraint, double magnitude, Bound *bound,
                             LwfrError *error) {
    LwfrInputs inputs = lwfr_formula_inputs(formulas, constraint);
    LwfrFormula derivative = LWFR_NO_FORMULA;
    LwfrError ignored;
    double slope = 0;
    double at_zero = 0;
    *bound = (Bound){0};
    int input = LWFR_INPUT_CONSERVED;
    while (input < LWFR_INPUT_PRIMITIVE && inputs != LWFR_USES(input)) {
        input++;
    }
    if (magnitude == 0 || input == LWFR_INPUT_PRIMITIVE) {
        return LWFR_OK;
    }
    if (lwfr_formula_derive(formulas, constraint, input, &derivative, &ignored) != LWFR_OK ||
        !lwfr_formula_is_constant(formulas, derivative, &slope) || !isnormal(slope)) {
        return LWFR_OK;
    }
    int variable = input - LWFR_INPUT_CONSERVED;
    LWFR_TRY(probe(formulas, survey, constraint, variable, 0, &at_zero, error));
    double limit = 0 - at_zero / slope;
    *bound = (Bound){variable, slope, limit, limit - LWFR_BOUND_TOLERANCE * magnitude / slope};
    return LWFR_OK;
}

static LwfrStatus extend(LwfrFormulas *formulas, const LwfrSurvey *survey, const Bound *bound,
                         LwfrFormula *list, int count, LwfrError *error) {
    for (int i = 0; i < count; i++) {
        double value = 0;
        LWFR_TRY(probe(formulas, survey, list[i], bound->variable, bound->past, &value, error));
        if (!isfinite(value)) {
            LWFR_TRY(lwfr_formula_clamp(formulas, LWFR_INPUT_CONSERVED + bound->variable,
                                        bound->limit, bound->slope > 0, &list[i], error));
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_bounds_extend(LwfrFormulas *formulas, const LwfrSurvey *survey,
                              const LwfrScales *scales, LwfrLawSpec *spec, LwfrError *error) {
    for (int k = 0; k < spec->constraint_count; k++) {
        Bound bound;
        LWFR_TRY(
            find_bound(formulas, survey, spec->constraints[k], scales->bound[k], &bound, error));
        if (bound.slope == 0) {
            continue;
        }
        for (int axis = 0; axis < spec->dimensions; axis++) {
            LWFR_TRY(
                extend(formulas, survey, &bound, spec->flux[axis], spec->variable_count, error));
        }
        LWFR_TRY(extend(formulas, survey, &bound, spec->speed, spec->dimensions, error));
        LWFR_TRY(extend(formulas, survey, &bound, &spec->sensor, 1, error));
    }
    return LWFR_OK;
}
