#include "solver/data/miss.h"

#include <math.h>

#include "solver/data/quadrature.h"
#include "solver/formula/program.h"
#include "solver/mesh/operators.h"
#include "solver/mesh/volume.h"

/* Of looking at a box, in operations. */
static const double BOX_WORK = 2000;

typedef struct {
    const LwfrProblem *problem;
    bool initial;
    double t, budget;
    LwfrOperators operators;
    LwfrQuadrature *quadrature;
    LwfrSampler *sampler;
    LwfrMiss *miss;
    double volume[LWFR_MAX_POINTS];
    double u[LWFR_MAX_POINTS * LWFR_MAX_VARIABLES], averages[LWFR_MAX_POINTS * LWFR_MAX_VARIABLES];
} Search;

/* At the solution points that the cells would have if they were one. */
static void sample(Search *search, const LwfrCells *cells) {
    const LwfrProblem *problem = search->problem;
    const LwfrEquation *equation = &problem->equation;
    int nodes = problem->scheme.degree + 1;
    for (int p = 0; p < lwfr_problem_element_points(problem); p++) {
        double place[LWFR_AXES] = {0};
        double values[LWFR_MAX_VARIABLES];
        double *u = search->u + (ptrdiff_t)p * equation->variable_count;
        search->volume[p] = lwfr_geometry_angle(problem->geometry);
        for (int axis = 0, rest = p; axis < problem->dimensions; axis++, rest /= nodes) {
            double lower = lwfr_axis_position(&problem->axes[axis], cells->first[axis], 0);
            double width =
                lwfr_axis_position(&problem->axes[axis], cells->end[axis] - 1, 1) - lower;
            place[axis] = lower + search->operators.node[rest % nodes] * width;
            search->volume[p] *= search->operators.weight[rest % nodes] * width;
        }
        search->volume[p] *= lwfr_place_is_solid(problem, place)
                                 ? 0
                                 : lwfr_mean_area(problem->geometry, place[0], place[0]);
        lwfr_sampler_run_at(search->sampler, search->t,
                            (const double *[]){&place[0], &place[1], &place[2]}, 1,
                            search->initial ? values : u);
        if (search->initial) {
            equation->to_conserved(equation, values, u);
        }
    }
}

static void add(const Search *search, const double *averages) {
    int count = search->problem->equation.variable_count;
    for (int p = 0; p < lwfr_problem_element_points(search->problem); p++) {
        for (int v = 0; search->volume[p] > 0 && v < count; v++) {
            search->miss->at_points[v] += search->volume[p] * search->u[p * count + v];
            search->miss->integral[v] += search->volume[p] * averages[p * count + v];
            search->miss->magnitude[v] += search->volume[p] * fabs(averages[p * count + v]);
        }
    }
}

/* Halves the cells along their longest side until they are smooth, or one. */
static void visit(Search *search, LwfrCells cells) {
    search->budget -= BOX_WORK;
    if (search->budget < 0) {
        return;
    }
    if (lwfr_quadrature_judge(search->quadrature, &cells) == LWFR_DATA_SMOOTH) {
        sample(search, &cells);
        add(search, search->u);
    } else if (lwfr_cells_count(&cells) == 1) {
        sample(search, &cells);
        if (search->initial) {
            lwfr_quadrature_mend(search->quadrature, cells.first, search->u);
        }
        search->budget -=
            lwfr_quadrature_average(search->quadrature, cells.first, search->averages);
        add(search, search->averages);
    } else {
        int longest = 0;
        for (int axis = 1; axis < LWFR_AXES; axis++) {
            longest =
                cells.end[axis] - cells.first[axis] > cells.end[longest] - cells.first[longest]
                    ? axis
                    : longest;
        }
        LwfrCells upper = cells;
        cells.end[longest] = upper.first[longest] = (cells.first[longest] + cells.end[longest]) / 2;
        visit(search, cells);
        visit(search, upper);
    }
}

LwfrStatus lwfr_miss_measure(const LwfrProblem *problem, const LwfrFormula *formulas, bool initial,
                             double t, double budget, LwfrMiss *miss, LwfrError *error) {
    Search search = {
        .problem = problem, .initial = initial, .t = t, .budget = budget, .miss = miss};
    *miss = (LwfrMiss){0};
    lwfr_operators_make(problem->scheme.degree, &search.operators);
    LwfrStatus status =
        lwfr_quadrature_create(problem, formulas, initial, t, &search.quadrature, error);
    if (status == LWFR_OK) {
        status = lwfr_sampler_create(problem->formulas, formulas,
                                     (size_t)problem->equation.variable_count, LWFR_SIMD_BASELINE,
                                     &search.sampler, error);
    }
    if (status == LWFR_OK) {
        visit(&search, lwfr_problem_cells(problem));
        miss->known = search.budget >= 0;
    }
    lwfr_sampler_destroy(search.sampler);
    lwfr_quadrature_destroy(search.quadrature);
    return status;
}
