#include "solver/run/measure.h"

#include <math.h>
#include <sys/param.h>

#include "solver/basis.h"
#include "solver/formula/program.h"
#include "solver/output/strip.h"
#include "solver/try.h"

enum {
    MAX_NODES = LWFR_MAX_DEGREE + 1,
    MAX_SAMPLES = LWFR_MAX_DEGREE + 3,
    MAX_VALUES = MAX_SAMPLES * MAX_SAMPLES * LWFR_MAX_VARIABLES,
};

/* The finer Gauss rule along one axis, and how to get there from the solution points. */
typedef struct {
    int nodes, samples;
    double xi[MAX_SAMPLES], weight[MAX_SAMPLES];
    double lagrange[MAX_SAMPLES][MAX_NODES];
} Rule;

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    LwfrSampler *exact;
    Rule rules[2];
} Comparison;

static Rule rule_along(const LwfrProblem *problem, int axis) {
    LwfrPoints points = lwfr_points_along(problem, axis);
    Rule rule = {.nodes = points.nodes,
                 .samples = axis < problem->dimensions ? points.nodes + 2 : 1};
    lwfr_gauss_rule(rule.samples, rule.xi, rule.weight);
    for (int s = 0; s < rule.samples; s++) {
        lwfr_lagrange_values(rule.nodes, points.node, rule.xi[s], rule.lagrange[s]);
    }
    return rule;
}

/* Adds from[outer][node][inner], interpolated, to to[outer][sample][inner]. */
static void interpolate(const Rule *rule, int outer, int inner, const double *from, double *to) {
    for (int o = 0; o < outer; o++, from += rule->nodes * inner) {
        for (int s = 0; s < rule->samples; s++, to += inner) {
            for (int n = 0; n < rule->nodes; n++) {
                for (int i = 0; i < inner; i++) {
                    to[i] += rule->lagrange[s][n] * from[n * inner + i];
                }
            }
        }
    }
}

/* exact[sample in y][sample in x][variable] of element (i, j). */
static void sample_exact(const Comparison *comparison, int i, int j, double *exact) {
    const LwfrProblem *problem = comparison->problem;
    const Rule *rules = comparison->rules;
    double x[MAX_SAMPLES * MAX_SAMPLES];
    double y[MAX_SAMPLES * MAX_SAMPLES];
    size_t count = 0;
    for (int q = 0; q < rules[1].samples; q++) {
        for (int p = 0; p < rules[0].samples; p++, count++) {
            x[count] = lwfr_axis_position(&problem->axes[0], i, rules[0].xi[p]);
            y[count] = lwfr_axis_position(&problem->axes[1], j, rules[1].xi[q]);
        }
    }
    lwfr_sampler_run(comparison->exact, lwfr_solver_record(comparison->solver)->time, x,
                     problem->dimensions == 2 ? y : NULL, count, exact);
}

/* Adds the element's mean error and mean square error to `sums`. */
static void compare_element(const Comparison *comparison, int i, int j, LwfrNorms *sums) {
    const LwfrEquation *equation = &comparison->problem->equation;
    const Rule *rules = comparison->rules;
    int variables = equation->variable_count;
    double u[MAX_VALUES];
    double along_x[MAX_VALUES] = {0};
    double conserved[MAX_VALUES] = {0};
    double exact[MAX_VALUES];
    lwfr_solver_read(comparison->solver, i, j, u);
    interpolate(&rules[0], rules[1].nodes, variables, u, along_x);
    interpolate(&rules[1], 1, rules[0].samples * variables, along_x, conserved);
    sample_exact(comparison, i, j, exact);

    for (int q = 0, at = 0; q < rules[1].samples; q++) {
        for (int p = 0; p < rules[0].samples; p++, at += variables) {
            double weight = rules[0].weight[p] * rules[1].weight[q];
            double primitive[LWFR_MAX_VARIABLES];
            equation->to_primitive(equation, conserved + at, primitive);
            for (int v = 0; v < variables; v++) {
                double gap = fabs(primitive[v] - exact[at + v]);
                sums[v].l1 += weight * gap;
                sums[v].l2 += weight * gap * gap;
                sums[v].linf = MAX(sums[v].linf, gap);
            }
        }
    }
}

bool lwfr_has_exact(const LwfrProblem *problem) {
    for (int v = 0; v < problem->equation.variable_count; v++) {
        if (problem->exact[v] != LWFR_NO_FORMULA) {
            return true;
        }
    }
    return false;
}

LwfrStatus lwfr_measure_errors(const LwfrProblem *problem, const LwfrSolver *solver,
                               LwfrNorms *norms, LwfrError *error) {
    if (!lwfr_has_exact(problem)) {
        return LWFR_OK;
    }
    int variables = problem->equation.variable_count;
    Comparison comparison = {
        problem, solver, NULL, {rule_along(problem, 0), rule_along(problem, 1)}};
    LWFR_TRY(lwfr_sampler_create(problem->formulas, problem->exact, variables,
                                 lwfr_solver_simd(solver), &comparison.exact, error));
    LwfrNorms sums[LWFR_MAX_VARIABLES] = {0};
    for (int j = 0; j < problem->axes[1].cells; j++) {
        for (int i = 0; i < problem->axes[0].cells; i++) {
            compare_element(&comparison, i, j, sums);
        }
    }
    lwfr_sampler_destroy(comparison.exact);

    double elements = (double)problem->axes[0].cells * problem->axes[1].cells;
    for (int v = 0; v < variables; v++) {
        norms[v] = isfinite(sums[v].l1) ? (LwfrNorms){sums[v].l1 / elements,
                                                      sqrt(sums[v].l2 / elements), sums[v].linf}
                                        : (LwfrNorms){NAN, NAN, NAN};
    }
    return LWFR_OK;
}

static LwfrStatus widen_ranges(void *context, const LwfrStrip *strip, LwfrError *error) {
    (void)error;
    LwfrRange *ranges = context;
    for (int v = 0; v < strip->field_count - 1; v++) {
        for (size_t point = 0; point < strip->count[0] * strip->count[1]; point++) {
            ranges[v].least = MIN(ranges[v].least, strip->fields[v][point]);
            ranges[v].greatest = MAX(ranges[v].greatest, strip->fields[v][point]);
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_measure_ranges(const LwfrProblem *problem, const LwfrSolver *solver,
                               LwfrRange *ranges, LwfrError *error) {
    for (int v = 0; v < problem->equation.variable_count; v++) {
        ranges[v] = (LwfrRange){INFINITY, -INFINITY};
    }
    return lwfr_strips_visit(problem, solver, widen_ranges, ranges, error);
}
