#include "solver/view/place.h"

#include "solver/mesh/operators.h"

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
    const LwfrSlopes *wanted = &problem->output.fields->slopes;
    double slopes[LWFR_MAX_SLOPES] = {0};
    double at_points[LWFR_MAX_POINTS * LWFR_MAX_SLOPES];
    lwfr_slopes_compute(problem, wanted, (int[]){at[0].cell, at[1].cell, at[2].cell}, u, t,
                        at_points);
    const double *point = u;
    for (int r = 0; r < nodes[2]; r++) {
        for (int q = 0; q < nodes[1]; q++) {
            for (int p = 0; p < nodes[0]; p++, point += variables) {
                double weight = at[2].lagrange[r] * at[1].lagrange[q] * at[0].lagrange[p];
                for (ptrdiff_t v = 0; v < variables; v++) {
                    state[v] += weight * point[v];
                }
                for (int j = 0; j < wanted->count; j++) {
                    slopes[j] +=
                        weight *
                        at_points[((r * nodes[1] + q) * nodes[0] + p) * LWFR_MAX_SLOPES + j];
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
    lwfr_quantities_compute_with(problem, admissible ? state : u + nearest * variables, slopes,
                                 place, t, values);
}
