/* From a typed equation that has been read to the law that the solver runs. */
#include <stdlib.h>
#include <string.h>

#include "api/job/custom.h"
#include "api/job/limits.h"
#include "solver/formula/work.h"
#include "solver/try.h"
#include "solver/typed/audit.h"
#include "solver/typed/bounds.h"
#include "solver/typed/scales.h"
#include "solver/typed/vacuum.h"

/* Adds what trying the equation at one point of the data costs. */
static LwfrStatus add_work(const LwfrProblem *problem, const Custom *custom, double *work,
                           LwfrError *error) {
    const LwfrLawSpec *spec = &custom->spec;
    const LwfrFormulas *formulas = problem->formulas;
    size_t variables = (size_t)spec->variable_count;
    double own = 0;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        LWFR_TRY(lwfr_formula_add_work(formulas, spec->flux[axis], variables, &own, error));
    }
    LWFR_TRY(lwfr_formula_add_work(formulas, spec->hoop, variables, &own, error));
    LWFR_TRY(lwfr_formula_add_work(formulas, spec->speed, LWFR_AXES, &own, error));
    LWFR_TRY(lwfr_formula_add_work(formulas, spec->constraints, LWFR_MAX_CONSTRAINTS, &own, error));
    LWFR_TRY(lwfr_formula_add_work(formulas, &spec->sensor, 1, &own, error));
    LWFR_TRY(lwfr_formula_add_work(formulas, custom->outputs, LWFR_MAX_OUTPUTS, &own, error));
    LWFR_TRY(lwfr_formula_add_work(formulas, spec->primitive, variables, &own, error));
    LWFR_TRY(lwfr_formula_add_work(formulas, spec->conserved, variables, &own, error));
    LWFR_TRY(lwfr_formula_add_work(formulas, problem->products.quantities, LWFR_MAX_PRODUCTS, &own,
                                   error));
    for (int j = 0; j < problem->products.count; j++) {
        LWFR_TRY(
            lwfr_formula_add_work(formulas, problem->products.factors[j], variables, &own, error));
    }
    if (own > MAX_EQUATION_WORK) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "the equation's formulas are too slow: together they may cost at most %d "
                         "additions a point; use fewer terms",
                         MAX_EQUATION_WORK);
    }
    *work += own * (double)(variables + 2);
    return lwfr_formula_add_work(formulas, problem->source.terms, variables, work, error);
}

static LwfrStatus create(Custom *custom, double work, LwfrJob *job, LwfrSurvey *survey,
                         LwfrError *error) {
    LwfrProblem *problem = &job->problem;
    LwfrScales *scales = &problem->equation.scales;
    LWFR_TRY(custom_eliminate_primitives(problem, custom, error));
    LWFR_TRY(add_work(problem, custom, &work, error));
    LWFR_TRY(lwfr_survey_take(problem, &custom->spec, work, survey, error));
    LWFR_TRY(lwfr_vacuum_find(problem, survey, &custom->spec, error));
    LWFR_TRY(
        lwfr_vacuum_guard(problem, &custom->spec, custom->outputs, custom->output_count, error));
    LWFR_TRY(lwfr_scales_choose(problem, survey, &custom->spec, scales, error));
    LWFR_TRY(lwfr_bounds_extend(problem->formulas, survey, scales, &custom->spec, error));
    LWFR_TRY(lwfr_law_create(problem->formulas, &custom->spec, &job->law, error));

    lwfr_law_describe(job->law, &problem->equation);

    LwfrOutputs *outputs = &job->law->outputs;
    memcpy(outputs->names, custom->output_names, sizeof outputs->names);
    memcpy(outputs->exact, custom->exact, sizeof outputs->exact);
    return lwfr_query_compile(problem->formulas, custom->outputs, custom->output_count,
                              custom->spec.variable_count, &outputs->query, error);
}

static void audit(const Field *field, const LwfrLawSpec *spec, const LwfrProblem *problem,
                  const LwfrSurvey *survey) {
    LwfrError error;
    int variable = 0;
    if (spec->has_primitives &&
        lwfr_audit_conversion(problem, survey, &variable, &error) != LWFR_OK) {
        Field map = field_member(field, "conserved");
        Field member = field_member(&map, problem->equation.conserved[variable]);
        field_report(&member, &error);
        return;
    }
    for (int axis = 0; axis < problem->dimensions; axis++) {
        if (lwfr_audit_flux(problem, survey, axis, &variable, &error) != LWFR_OK) {
            Field list = field_member(field, custom_flux_keys[axis]);
            Field flux = field_item(&list, (size_t)variable);
            field_report(&flux, &error);
        }
        if (lwfr_audit_speed(problem, survey, spec, axis, &error) != LWFR_OK) {
            Field speed = field_member(field, custom_speed_keys[axis]);
            field_report(&speed, &error);
        }
    }
}

void custom_build(const Field *field, Custom *custom, double work, LwfrJob *job) {
    if (!job->problem.equation.typed) {
        return;
    }
    LwfrSurvey survey = {0};
    LwfrError error;
    if (create(custom, work, job, &survey, &error) == LWFR_OK) {
        audit(field, &custom->spec, &job->problem, &survey);
    } else {
        field_report(field, &error);
    }
    free(survey.data);
}
