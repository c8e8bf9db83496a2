#include "solver/run/measure.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "solver/formula/program.h"
#include "solver/mesh/basis.h"
#include "solver/output/strip.h"
#include "solver/parallel/ranks.h"
#include "solver/parallel/sum.h"
#include "solver/step/parallel.h"
#include "solver/try.h"

enum {
    MAX_NODES = LWFR_MAX_DEGREE + 1,
    MAX_SAMPLES = LWFR_MAX_DEGREE + 3,
    MAX_VALUES = MAX_SAMPLES * MAX_SAMPLES * LWFR_MAX_QUANTITIES,
};

/* A part is one thread's task. */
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
    LwfrSum l1[LWFR_MAX_QUANTITIES], l2[LWFR_MAX_QUANTITIES];
    double linf[PARTS][LWFR_MAX_QUANTITIES];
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
    size_t columns = (size_t)comparison->problem->axes[0].cells;
    int count = comparison->quantities.count;
    LwfrElements own = lwfr_solver_elements(comparison->solver, lwfr_ranks.rank);
    size_t first = own.first + (own.end - own.first) * part / PARTS;
    size_t end = own.first + (own.end - own.first) * (part + 1) / PARTS;
    LwfrSum l1[LWFR_MAX_QUANTITIES] = {0};
    LwfrSum l2[LWFR_MAX_QUANTITIES] = {0};
    double *linf = comparison->linf[part];
    for (size_t n = first; n < end; n++) {
        LwfrNorms element[LWFR_MAX_QUANTITIES] = {0};
        compare_element(comparison, member, (int)(n % columns), (int)(n / columns), element);
        for (int v = 0; v < count; v++) {
            lwfr_sum_add(&l1[v], element[v].l1);
            lwfr_sum_add(&l2[v], element[v].l2);
            linf[v] = fmax(linf[v], element[v].linf);
        }
    }
    lwfr_sums_join(comparison->l1, l1, count);
    lwfr_sums_join(comparison->l2, l2, count);
}

static void keep_greatest(void *higher, const void *lower, size_t size) {
    double *kept = higher;
    const double *other = lower;
    for (size_t i = 0; i < size / sizeof *kept; i++) {
        kept[i] = fmax(kept[i], other[i]);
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
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_ERRORS});
    LWFR_TRY(lwfr_ranks_agree(compare_parts(&comparison, error), error));
    int count = comparison.quantities.count;
    double linf[LWFR_MAX_QUANTITIES] = {0};
    for (int part = 0; part < PARTS; part++) {
        keep_greatest(linf, comparison.linf[part], sizeof linf);
    }
    lwfr_ranks.reduce(linf, sizeof linf, keep_greatest);
    lwfr_sums_reduce(comparison.l1, count);
    lwfr_sums_reduce(comparison.l2, count);
    double elements = (double)problem->axes[0].cells * problem->axes[1].cells;
    for (int v = 0; v < count; v++) {
        double l1 = (double)(lwfr_sum_value(&comparison.l1[v]) / elements);
        double l2 = sqrt((double)(lwfr_sum_value(&comparison.l2[v]) / elements));
        norms[v] = isfinite(l1) ? (LwfrNorms){l1, l2, linf[v]} : (LwfrNorms){NAN, NAN, NAN};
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
