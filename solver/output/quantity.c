#include "solver/output/quantity.h"

#include <math.h>

int lwfr_quantities_count(const LwfrProblem *problem) {
    const LwfrEquation *equation = &problem->equation;
    return equation->variable_count + lwfr_equation_outputs(equation)->query.count;
}

LwfrQuantities lwfr_quantities_list(const LwfrProblem *problem) {
    const LwfrOutputs *outputs = lwfr_equation_outputs(&problem->equation);
    LwfrQuantities list = {.count = lwfr_quantities_count(problem)};
    for (int q = 0; q < list.count; q++) {
        int output = q - problem->equation.variable_count;
        list.names[q] = output < 0 ? problem->equation.primitive[q] : outputs->names[output];
        list.exact[q] = output < 0 ? problem->exact[q] : outputs->exact[output];
    }
    return list;
}

void lwfr_quantities_compute(const LwfrProblem *problem, const double *u, const double *place,
                             double t, double *values) {
    const LwfrEquation *equation = &problem->equation;
    equation->to_primitive(equation, u, values);
    if (equation->law == NULL) {
        return;
    }
    const LwfrQuery *query = &lwfr_equation_outputs(equation)->query;
    double *outputs = values + equation->variable_count;
    lwfr_query_run(query, u, place, t, outputs);
    for (int i = 0; i < query->count; i++) {
        outputs[i] = isfinite(outputs[i]) ? outputs[i] : NAN;
    }
}
