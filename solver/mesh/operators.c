#include "solver/mesh/operators.h"

#include <math.h>

#include "solver/mesh/basis.h"

static LwfrFolded fold(int degree, const double *row) {
    LwfrFolded folded = {0};
    for (int q = 0; 2 * q <= degree; q++) {
        folded.even[q] = (row[q] + row[degree - q]) / 2;
        folded.odd[q] = (row[q] - row[degree - q]) / 2;
    }
    return folded;
}

static void make_subcells(int degree, LwfrOperators *operators) {
    double edge = 0;
    for (int p = 0; 2 * p <= degree; p++) {
        double below = edge - operators->node[p];
        edge += operators->weight[p];
        double above = 2 * p == degree ? -below : edge - operators->node[p];
        operators->to_edge[p][0] = below;
        operators->to_edge[p][1] = above;
        operators->to_edge[degree - p][0] = -above;
        operators->to_edge[degree - p][1] = -below;
    }
    for (int p = 0; 2 * p <= degree + 1; p++) {
        double previous = p == 0 ? -operators->node[0] : operators->node[p - 1];
        operators->per_gap[p] = operators->per_gap[degree + 1 - p] =
            1 / (operators->node[p] - previous);
    }
    for (int p = 0; p <= degree; p++) {
        operators->per_edge[p][0] = -1 / operators->to_edge[p][0];
        operators->per_edge[p][1] = 1 / operators->to_edge[p][1];
        const double *per_gap = operators->per_gap + p;
        operators->lean[p] = per_gap[1] / (per_gap[0] + per_gap[1]);
    }
}

void lwfr_operators_make(int degree, LwfrOperators *operators) {
    int nodes = degree + 1;
    double lower[LWFR_MAX_NODES] = {0};
    *operators = (LwfrOperators){.shock_threshold = 0.5 * pow(10, -1.8 * pow(nodes, 0.25))};
    lwfr_gauss_rule(nodes, operators->node, operators->weight);
    lwfr_lagrange_values(nodes, operators->node, 0, lower);
    operators->trace = fold(degree, lower);

    for (int p = 0; p < nodes; p++) {
        operators->lift[p] = lower[p] / operators->weight[p];
        operators->top_lift[p] =
            lwfr_legendre_mode(degree, 0) * lwfr_legendre_mode(degree, operators->node[p]);
        for (int n = 0; n < nodes; n++) {
            operators->mode[n][p] =
                operators->weight[p] * lwfr_legendre_mode(n, operators->node[p]);
        }
    }
    for (int p = 0; 2 * p <= degree; p++) {
        double derivative[LWFR_MAX_NODES] = {0};
        double interior[LWFR_MAX_NODES] = {0};
        double top[LWFR_MAX_NODES] = {0};
        for (int q = 0; q < nodes; q++) {
            derivative[q] = lwfr_lagrange_slope(nodes, operators->node, p, q);
            interior[q] = derivative[q] - operators->lift[degree - p] * lower[degree - q] +
                          operators->lift[p] * lower[q];
            top[q] = operators->top_lift[p] * lower[q] -
                     operators->top_lift[degree - p] * lower[degree - q];
        }
        operators->derivative[p] = fold(degree, derivative);
        operators->interior[p] = fold(degree, interior);
        operators->top_interior[p] = fold(degree, top);
    }
    make_subcells(degree, operators);
}

double lwfr_point_share(const LwfrProblem *problem, const LwfrOperators *operators, const int *cell,
                        int point) {
    int nodes = problem->scheme.degree + 1;
    double share = 1;
    if (problem->geometry != LWFR_CARTESIAN) {
        double areas[LWFR_MAX_NODES];
        double mean = 0;
        for (int p = 0; p < nodes; p++) {
            areas[p] = pow(lwfr_axis_position(&problem->axes[0], cell[0], operators->node[p]),
                           problem->geometry);
            mean += operators->weight[p] * areas[p];
        }
        share = areas[point % nodes] / mean;
    }
    for (int axis = 0; axis < problem->dimensions; axis++, point /= nodes) {
        share *= operators->weight[point % nodes];
    }
    return share;
}

LwfrCfl lwfr_cfl_numbers(const LwfrProblem *problem) {
    /* From Fourier analysis, for the fastest wave: by dimension, and then in shock mode. The 1-D
     * numbers are unstable along a diagonal. Degree 1 in shock mode is bound by the width of its
     * subcells. */
    static const double travelling[][2][LWFR_MAX_DEGREE] = {
        {{0.333, 0.170, 0.103, 0.069}, {0.450, 0.250, 0.153, 0.094}},
        {{0.250, 0.166, 0.101, 0.067}, {0.375, 0.250, 0.153, 0.094}},
        {{0.230, 0.166, 0.100, 0.066}, {0.330, 0.250, 0.153, 0.094}},
    };
    /* A wave that stands still feels only the dissipation at the faces, which allows less. */
    static const double standing[2][LWFR_MAX_DEGREE] = {{0.333, 0.166, 0.100, 0.066},
                                                        {0.441, 0.245, 0.150, 0.092}};
    static const double cuts[LWFR_MAX_DEGREE] = {0.4, 0.4, 0.5, 0.5};
    int n = problem->scheme.degree - 1;
    LwfrCfl cfl = {.cut = cuts[n]};
    for (int mode = 0; mode < 2; mode++) {
        double limit = travelling[problem->dimensions - 1][mode][n];
        cfl.stable[mode] = fmin(limit, standing[mode][n]);
        cfl.chosen[mode] = fmin(problem->scheme.cfl_safety * limit, standing[mode][n]);
    }
    return cfl;
}
