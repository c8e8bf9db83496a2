/* A stand-in for the solution, by which formulas of it can be tried before the run. */
#include "api/job/sections.h"
#include "solver/formula/substitute.h"
#include "solver/try.h"

LwfrStatus freeze_state(const LwfrProblem *problem, const Custom *custom, const double *place,
                        LwfrFormula *list, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    LwfrFormulas *formulas = problem->formulas;
    size_t count = (size_t)equation->variable_count;
    double w[LWFR_MAX_VARIABLES];
    double u[LWFR_MAX_VARIABLES];
    LwfrSampler *sampler = NULL;
    LWFR_TRY(lwfr_sampler_create(formulas, problem->initial, count, LWFR_SIMD_BASELINE, &sampler,
                                 error));
    lwfr_sampler_run_at(sampler, problem->time.start,
                        (const double *[]){&place[0], &place[1], &place[2]}, 1, w);
    lwfr_sampler_destroy(sampler);
    if (equation->typed) {
        /* The law may not have been built yet. */
        LwfrQuery query;
        LwfrStatus status = lwfr_query_compile(formulas, custom->spec.conserved, (int)count,
                                               (int)count, &query, error);
        lwfr_query_run(&query, w, place, 0, u);
        lwfr_query_clear(&query);
        LWFR_TRY(status);
    } else {
        equation->to_conserved(equation, w, u);
    }
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    for (size_t v = 0; v < count; v++) {
        LWFR_TRY(lwfr_formula_parameter(formulas, u[v], &images[LWFR_INPUT_CONSERVED + v], error));
        LWFR_TRY(lwfr_formula_parameter(formulas, w[v], &images[LWFR_INPUT_PRIMITIVE + v], error));
    }
    return lwfr_formula_substitute(formulas, images, list, count, error);
}
