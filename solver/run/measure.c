#include "solver/run/measure.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "solver/basis.h"
#include "solver/formula/program.h"
#include "solver/output/strip.h"
#include "solver/scheme/parallel.h"
#include "solver/try.h"

enum {
    MAX_NODES = LWFR_MAX_DEGREE + 1,
    MAX_SAMPLES = LWFR_MAX_DEGREE + 3,
    MAX_VALUES = MAX_SAMPLES * MAX_SAMPLES * LWFR_MAX_QUANTITIES,
};

/* The mesh alone sets the parts that are summed apart, so the norms do not depend on the threads.
 */
enum { PARTS = 64 };

typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));

/* The finer Gauss rule along one axis, and how to get there from the solution points. */
typedef struct {
    int nodes, samples;
    double xi[MAX_SAMPLES], weight[MAX_SAMPLES];
    double lagrange[MAX_SAMPLES][MAX_NODES];
} Rule;

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    LwfrQuantities quantities;
    LwfrSampler **exact; /* for each thread */
    Rule rules[2];
    LwfrNorms sums[PARTS][LWFR_MAX_QUANTITIES];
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

/* Interpolates from[outer][node][inner] into to[outer][sample][inner]. */
static void interpolate(const Rule *rule, int outer, ptrdiff_t inner, const double *from,
                        double *to) {
    for (int o = 0; o < outer; o++, from += rule->nodes * inner) {
        for (int s = 0; s < rule->samples; s++, to += inner) {
            ptrdiff_t i = 0;
            for (; i + 1 < inner; i += 2) {
                Pair sum = {0};
                for (int n = 0; n < rule->nodes; n++) {
                    sum += rule->lagrange[s][n] * *(const Pair *)(from + n * inner + i);
                }
                *(Pair *)(to + i) = sum;
            }
            if (i < inner) {
                to[i] = 0;
                for (int n = 0; n < rule->nodes; n++) {
                    to[i] += rule->lagrange[s][n] * from[n * inner + i];
                }
            }
        }
    }
}

/* exact[sample in y][sample in x][quantity] of element (i, j). */
static void sample_exact(const Comparison *comparison, int member, int i, int j, double *exact) {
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
    lwfr_sampler_run(comparison->exact[member], lwfr_solver_record(comparison->solver)->time, x,
                     problem->dimensions == 2 ? y : NULL, count, exact);
}

/* Adds the element's mean error and mean square error to `sums`. */
static void compare_element(const Comparison *comparison, int member, int i, int j,
                            LwfrNorms *sums) {
    const LwfrProblem *problem = comparison->problem;
    const Rule *rules = comparison->rules;
    int variables = problem->equation.variable_count;
    int count = comparison->quantities.count;
    double t = lwfr_solver_record(comparison->solver)->time;
    double u[MAX_VALUES];
    double along_x[MAX_VALUES] = {0};
    double conserved[MAX_VALUES];
    double exact[MAX_VALUES];
    lwfr_solver_read(comparison->solver, i, j, u);
    interpolate(&rules[0], rules[1].nodes, variables, u, along_x);
    interpolate(&rules[1], 1, (ptrdiff_t)rules[0].samples * variables, along_x, conserved);
    sample_exact(comparison, member, i, j, exact);

    ptrdiff_t at = 0;
    for (int q = 0; q < rules[1].samples; q++) {
        for (int p = 0; p < rules[0].samples; p++, at++) {
            double weight = rules[0].weight[p] * rules[1].weight[q];
            double place[2] = {lwfr_axis_position(&problem->axes[0], i, rules[0].xi[p]),
                               lwfr_axis_position(&problem->axes[1], j, rules[1].xi[q])};
            double values[LWFR_MAX_QUANTITIES];
            lwfr_quantities_compute(problem, conserved + at * variables, place, t, values);
            for (int v = 0; v < count; v++) {
                double gap = fabs(values[v] - exact[at * count + v]);
                sums[v].l1 += weight * gap;
                sums[v].l2 += weight * gap * gap;
                sums[v].linf = MAX(sums[v].linf, gap);
            }
        }
    }
}

static void compare_part(void *context, int member, int part) {
    Comparison *comparison = context;
    int columns = comparison->problem->axes[0].cells;
    int64_t elements = (int64_t)columns * comparison->problem->axes[1].cells;
    LwfrNorms sums[LWFR_MAX_QUANTITIES] = {0};
    for (int64_t n = elements * part / PARTS; n < elements * (part + 1) / PARTS; n++) {
        compare_element(comparison, member, (int)(n % columns), (int)(n / columns), sums);
    }
    for (int v = 0; v < LWFR_MAX_QUANTITIES; v++) {
        comparison->sums[part][v] = sums[v];
    }
}

static LwfrStatus compare_parts(Comparison *comparison, LwfrError *error) {
    const LwfrProblem *problem = comparison->problem;
    LwfrTeam *team = lwfr_solver_team(comparison->solver);
    int size = lwfr_team_size(team);
    comparison->exact = calloc((size_t)size, sizeof(LwfrSampler *));
    if (comparison->exact == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to measure the errors");
    }
    LwfrStatus status = LWFR_OK;
    for (int member = 0; status == LWFR_OK && member < size; member++) {
        status = lwfr_sampler_create(
            problem->formulas, comparison->quantities.exact, comparison->quantities.count,
            lwfr_solver_simd(comparison->solver), &comparison->exact[member], error);
    }
    if (status == LWFR_OK) {
        lwfr_team_run(team, PARTS, compare_part, comparison);
    }
    for (int member = 0; member < size; member++) {
        lwfr_sampler_destroy(comparison->exact[member]);
    }
    free(comparison->exact);
    return status;
}

bool lwfr_has_exact(const LwfrProblem *problem) {
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    for (int q = 0; q < quantities.count; q++) {
        if (quantities.exact[q] != LWFR_NO_FORMULA) {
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
    Comparison comparison = {.problem = problem,
                             .solver = solver,
                             .quantities = lwfr_quantities_list(problem),
                             .rules = {rule_along(problem, 0), rule_along(problem, 1)}};
    LWFR_TRY(compare_parts(&comparison, error));
    double elements = (double)problem->axes[0].cells * problem->axes[1].cells;
    for (int v = 0; v < comparison.quantities.count; v++) {
        LwfrNorms sum = {0};
        for (int part = 0; part < PARTS; part++) {
            sum.l1 += comparison.sums[part][v].l1;
            sum.l2 += comparison.sums[part][v].l2;
            sum.linf = MAX(sum.linf, comparison.sums[part][v].linf);
        }
        norms[v] = isfinite(sum.l1)
                       ? (LwfrNorms){sum.l1 / elements, sqrt(sum.l2 / elements), sum.linf}
                       : (LwfrNorms){NAN, NAN, NAN};
    }
    return LWFR_OK;
}

static LwfrStatus widen_ranges(void *context, const LwfrStrip *strip, LwfrError *error) {
    (void)error;
    LwfrRange *ranges = context;
    for (int v = 0; v < strip->field_count - 1; v++) {
        LwfrRange range = ranges[v];
        for (size_t point = 0; point < strip->count[0] * strip->count[1]; point++) {
            double value = strip->fields[v][point];
            range.least = value < range.least ? value : range.least;
            range.greatest = value > range.greatest ? value : range.greatest;
            range.has_gaps |= isnan(value) != 0;
        }
        ranges[v] = range;
    }
    return LWFR_OK;
}

LwfrStatus lwfr_measure_ranges(const LwfrProblem *problem, const LwfrSolver *solver,
                               LwfrRange *ranges, LwfrError *error) {
    for (int v = 0; v < lwfr_quantities_count(problem); v++) {
        ranges[v] = (LwfrRange){INFINITY, -INFINITY, false};
    }
    return lwfr_strips_visit(problem, solver, widen_ranges, ranges, error);
}
