#include "solver/view/place.h"

#include <math.h>

#include "solver/mesh/basis.h"

LwfrLocation lwfr_points_locate(const LwfrPoints *points, double coordinate) {
    double cells = (coordinate - points->axis->lower) / lwfr_axis_spacing(points->axis);
    int cell = (int)fmin(fmax(floor(cells), 0), points->axis->cells - 1);
    return lwfr_points_within(points, cell, cells - cell);
}

LwfrLocation lwfr_points_within(const LwfrPoints *points, int cell, double xi) {
    LwfrLocation location = {.coordinate = lwfr_axis_position(points->axis, cell, xi),
                             .cell = cell};
    lwfr_lagrange_values(points->nodes, points->node, xi, location.lagrange);
    for (int n = 1; n < points->nodes; n++) {
        if (fabs(points->node[n] - xi) < fabs(points->node[location.nearest] - xi)) {
            location.nearest = n;
        }
    }
    return location;
}

void lwfr_element_evaluate(const LwfrProblem *problem, const double *u, const LwfrLocation *x,
                           const LwfrLocation *y, double t, double *values) {
    const LwfrEquation *equation = &problem->equation;
    ptrdiff_t variables = equation->variable_count;
    int columns = problem->scheme.degree + 1;
    int rows = problem->dimensions == 2 ? columns : 1;
    double state[LWFR_MAX_VARIABLES] = {0};
    for (int q = 0; q < rows; q++) {
        for (int p = 0; p < columns; p++) {
            double weight = y->lagrange[q] * x->lagrange[p];
            for (ptrdiff_t v = 0; v < variables; v++) {
                state[v] += weight * u[(q * columns + p) * variables + v];
            }
        }
    }
    double margins[LWFR_MAX_CONSTRAINTS];
    bool admissible = true;
    equation->constraints(equation, state, margins);
    for (int k = 0; k < equation->constraint_count; k++) {
        admissible &= margins[k] > 0;
    }
    const double *nearest = u + (y->nearest * columns + x->nearest) * variables;
    lwfr_quantities_compute(problem, admissible ? state : nearest,
                            (double[]){x->coordinate, y->coordinate}, t, values);
}
