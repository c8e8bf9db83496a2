#include "solver/output/slopes.h"

#include <string.h>

#include "solver/formula/gradient.h"
#include "solver/formula/substitute.h"
#include "solver/mesh/basis.h"
#include "solver/mesh/operators.h"
#include "solver/try.h"

static LwfrStatus find_slope(const LwfrProblem *problem, LwfrGradient gradient, LwfrSlopes *slopes,
                             LwfrFormula *slope, LwfrError *error) {
    if (gradient.axis >= problem->dimensions) {
        return lwfr_formula_constant(problem->formulas, 0, slope, error);
    }
    int j = 0;
    while (j < slopes->count &&
           (slopes->axes[j] != gradient.axis || slopes->quantities[j] != gradient.of)) {
        j++;
    }
    if (j == LWFR_MAX_SLOPES || lwfr_state_slope_input(j) < LWFR_INPUT_CONSERVED +
                                                                problem->equation.variable_count +
                                                                LWFR_MAX_CONSTRAINTS) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "with this equation these formulas may take at most %d different "
                         "gradients of the solution",
                         j);
    }
    slopes->count += j == slopes->count;
    slopes->axes[j] = gradient.axis;
    slopes->quantities[j] = gradient.of;
    *slope = lwfr_formula_input(lwfr_state_slope_input(j));
    return LWFR_OK;
}

LwfrStatus lwfr_slopes_extract(const LwfrProblem *problem, LwfrFormula *list, int count,
                               LwfrSlopes *slopes, LwfrError *error) {
    LwfrFormulas *formulas = problem->formulas;
    for (int i = 0; i < count; i++) {
        while (lwfr_formula_inputs(formulas, list[i]) & LWFR_USES_GRADIENT) {
            LwfrGradient gradient = {0};
            LwfrFormula slope = LWFR_NO_FORMULA;
            LWFR_TRY(lwfr_gradient_next(formulas, list[i], &gradient, error));
            LWFR_TRY(find_slope(problem, gradient, slopes, &slope, error));
            LWFR_TRY(lwfr_formula_replace(formulas, gradient.node, slope, &list[i], error));
        }
    }
    if (slopes->count == 0) {
        return LWFR_OK;
    }
    int nodes = problem->scheme.degree + 1;
    double weights[LWFR_MAX_NODES];
    lwfr_gauss_rule(nodes, slopes->node, weights);
    for (int p = 0; p < nodes; p++) {
        for (int q = 0; q < nodes; q++) {
            slopes->derivative[p][q] = lwfr_lagrange_slope(nodes, slopes->node, p, q);
        }
    }
    return lwfr_state_program_create(formulas, &problem->equation, slopes->quantities,
                                     slopes->count, &slopes->program, error);
}

void lwfr_slopes_compute(const LwfrProblem *problem, const LwfrSlopes *slopes, const int *cell,
                         const double *u, double t, double *values) {
    if (slopes->count == 0) {
        return;
    }
    int nodes = problem->scheme.degree + 1;
    int points = lwfr_problem_element_points(problem);
    int strides[] = {1, nodes, nodes * nodes};
    double places[LWFR_MAX_POINTS][LWFR_AXES] = {{0}};
    double quantities[LWFR_MAX_POINTS * LWFR_MAX_SLOPES];
    for (int p = 0; p < points; p++) {
        for (int a = 0; a < LWFR_AXES; a++) {
            places[p][a] = lwfr_axis_position(&problem->axes[a], cell[a],
                                              slopes->node[p / strides[a] % nodes]);
        }
    }
    lwfr_state_program_run(slopes->program, u, places[0], t, (size_t)points, quantities);
    memset(values, 0, (size_t)points * LWFR_MAX_SLOPES * sizeof *values);
    for (int j = 0; j < slopes->count; j++) {
        int axis = slopes->axes[j];
        double width = lwfr_axis_width(&problem->axes[axis], cell[axis]);
        for (int p = 0; p < points; p++) {
            int node = p / strides[axis] % nodes;
            double sum = 0;
            for (int q = 0; q < nodes; q++) {
                /* Of differences, so that a constant has no slope at all. */
                sum += slopes->derivative[node][q] *
                       (quantities[(p + (q - node) * strides[axis]) * slopes->count + j] -
                        quantities[p * slopes->count + j]);
            }
            values[p * LWFR_MAX_SLOPES + j] = sum / width;
        }
    }
}
