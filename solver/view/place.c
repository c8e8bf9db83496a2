#include "solver/view/place.h"

void lwfr_element_evaluate(const LwfrProblem *problem, const double *u, const LwfrLocation *at,
                           double t, double *values) {
    const LwfrEquation *equation = &problem->equation;
    ptrdiff_t variables = equation->variable_count;
    int nodes[LWFR_AXES];
    double place[LWFR_AXES];
    for (int a = 0; a < LWFR_AXES; a++) {
        nodes[a] = a < problem->dimensions ? problem->scheme.degree + 1 : 1;
        place[a] = at[a].coordinate;
    }
    double state[LWFR_MAX_VARIABLES] = {0};
    const double *point = u;
    for (int r = 0; r < nodes[2]; r++) {
        for (int q = 0; q < nodes[1]; q++) {
            for (int p = 0; p < nodes[0]; p++, point += variables) {
                double weight = at[2].lagrange[r] * at[1].lagrange[q] * at[0].lagrange[p];
                for (ptrdiff_t v = 0; v < variables; v++) {
                    state[v] += weight * point[v];
                }
            }
        }
    }
    double margins[LWFR_MAX_CONSTRAINTS];
    bool admissible = true;
    equation->constraints(equation, state, margins);
    for (int k = 0; k < equation->constraint_count; k++) {
        admissible &= margins[k] > 0;
    }
    int nearest = (at[2].nearest * nodes[1] + at[1].nearest) * nodes[0] + at[0].nearest;
    lwfr_quantities_compute(problem, admissible ? state : u + nearest * variables, place, t,
                            values);
}
