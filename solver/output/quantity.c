#include "solver/output/quantity.h"

#include <math.h>

int lwfr_quantities_count(const LwfrProblem *problem) {
    const LwfrEquation *equation = &problem->equation;
    return equation->variable_count + lwfr_equation_outputs(equation)->query.count +
           problem->output.fields->count;
}

static void append(LwfrQuantities *list, const char *const *names, const LwfrFormula *exact,
                   int count) {
    for (int i = 0; i < count; i++, list->count++) {
        list->names[list->count] = names[i];
        list->exact[list->count] = exact[i];
    }
}

LwfrQuantities lwfr_quantities_list(const LwfrProblem *problem) {
    const LwfrOutputs *outputs = lwfr_equation_outputs(&problem->equation);
    const LwfrDiagnostics *fields = problem->output.fields;
    LwfrQuantities list = {0};
    append(&list, problem->equation.primitive, problem->exact, problem->equation.variable_count);
    append(&list, outputs->names, outputs->exact, outputs->query.count);
    append(&list, fields->names, fields->exact, fields->count);
    return list;
}

void lwfr_quantities_compute(const LwfrProblem *problem, const double *u, const double *place,
                             double t, double *values) {
    lwfr_quantities_compute_with(problem, u, NULL, place, t, values);
}

void lwfr_quantities_compute_with(const LwfrProblem *problem, const double *u, const double *slopes,
                                  const double *place, double t, double *values) {
    const LwfrEquation *equation = &problem->equation;
    const LwfrDiagnostics *fields = problem->output.fields;
    equation->to_primitive(equation, u, values);
    if (equation->law == NULL && fields->count == 0) {
        return;
    }
    const LwfrQuery *outputs = &lwfr_equation_outputs(equation)->query;
    double *derived = values + equation->variable_count;
    lwfr_query_run(outputs, u, place, t, derived);
    if (fields->count > 0) {
        lwfr_state_program_run_with(fields->program, u, slopes, place, t, 1,
                                    derived + outputs->count);
    }
    for (int i = 0; i < outputs->count + fields->count; i++) {
        derived[i] = isfinite(derived[i]) ? derived[i] : NAN;
    }
}
