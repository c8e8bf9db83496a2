#include "solver/run/measure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/formula/program.h"
#include "solver/mesh/basis.h"
#include "solver/mesh/operators.h"
#include "solver/output/strip.h"
#include "solver/parallel/ranks.h"
#include "solver/parallel/sum.h"
#include "solver/step/parallel.h"
#include "solver/try.h"

enum {
    MAX_NODES = LWFR_MAX_DEGREE + 1,
    MAX_SAMPLES = LWFR_MAX_DEGREE + 3,
    PLANE_SAMPLES = MAX_SAMPLES * MAX_SAMPLES,
};

/* A part is one thread's task. */
enum { PARTS = 64 };

typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));

/* The finer Gauss rule along one axis, and how to get there from the solution points. */
typedef struct {
    LwfrPoints points;
    int nodes, samples;
    double xi[MAX_SAMPLES], weight[MAX_SAMPLES];
    double lagrange[MAX_SAMPLES][MAX_NODES];
} Rule;

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    LwfrQuantities quantities;
    LwfrSampler **exact; /* for each thread */
    Rule rules[LWFR_AXES];
    LwfrSum volume, l1[LWFR_MAX_QUANTITIES], l2[LWFR_MAX_QUANTITIES];
    double linf[PARTS][LWFR_MAX_QUANTITIES];
} Comparison;

static Rule rule_along(const LwfrProblem *problem, int axis) {
    LwfrPoints points = lwfr_points_along(problem, axis);
    Rule rule = {.points = points,
                 .nodes = points.nodes,
                 .samples = axis < problem->dimensions ? points.nodes + 2 : 1};
    lwfr_gauss_rule(rule.samples, rule.xi, rule.weight);
    for (int s = 0; s < rule.samples; s++) {
        lwfr_lagrange_values(rule.nodes, points.node, rule.xi[s], rule.lagrange[s]);
    }
    return rule;
}

/* Interpolates from[node][inner] to to[inner], at one sample. */
static void interpolate_at(const Rule *rule, int sample, ptrdiff_t inner, const double *from,
                           double *to) {
    const double *lagrange = rule->lagrange[sample];
    ptrdiff_t i = 0;
    for (; i + 1 < inner; i += 2) {
        Pair sum = {0};
        for (int n = 0; n < rule->nodes; n++) {
            sum += lagrange[n] * *(const Pair *)(from + n * inner + i);
        }
        *(Pair *)(to + i) = sum;
    }
    if (i < inner) {
        to[i] = 0;
        for (int n = 0; n < rule->nodes; n++) {
            to[i] += lagrange[n] * from[n * inner + i];
        }
    }
}

/* Interpolates from[outer][node][inner] into to[outer][sample][inner]. */
static void interpolate(const Rule *rule, int outer, ptrdiff_t inner, const double *from,
                        double *to) {
    for (int o = 0; o < outer; o++, from += rule->nodes * inner) {
        for (int s = 0; s < rule->samples; s++, to += inner) {
            interpolate_at(rule, s, inner, from, to);
        }
    }
}

/* One thread's work on one element, a plane of samples at a time. */
typedef struct {
    const Comparison *comparison;
    LwfrSampler *sampler;
    double places[LWFR_AXES][MAX_SAMPLES], weights[LWFR_AXES][MAX_SAMPLES];
    double u[LWFR_MAX_POINTS * LWFR_MAX_VARIABLES];
    double plane[MAX_NODES * MAX_NODES * LWFR_MAX_VARIABLES];
    double along_x[MAX_NODES * MAX_SAMPLES * LWFR_MAX_VARIABLES];
    double conserved[PLANE_SAMPLES * LWFR_MAX_VARIABLES];
    double slopes[LWFR_MAX_POINTS * LWFR_MAX_SLOPES],
        sampled_slopes[PLANE_SAMPLES * LWFR_MAX_SLOPES];
    double exact[PLANE_SAMPLES * LWFR_MAX_QUANTITIES];
    LwfrNorms sums[LWFR_MAX_QUANTITIES]; /* of the error and its square, weighted */
} Work;

/* Interpolates from[point][width] into to[sample][width], in plane r of the samples. */
static void sample_plane(Work *work, int r, ptrdiff_t width, const double *from, double *to) {
    const Rule *rules = work->comparison->rules;
    interpolate_at(&rules[2], r, width * rules[0].nodes * rules[1].nodes, from, work->plane);
    interpolate(&rules[0], rules[1].nodes, width, work->plane, work->along_x);
    interpolate(&rules[1], 1, rules[0].samples * width, work->along_x, to);
}

static void compare_plane(Work *work, int r) {
    const LwfrProblem *problem = work->comparison->problem;
    const Rule *rules = work->comparison->rules;
    ptrdiff_t variables = problem->equation.variable_count;
    int count = work->comparison->quantities.count;
    int samples = rules[0].samples * rules[1].samples;
    double t = lwfr_solver_record(work->comparison->solver)->time;
    sample_plane(work, r, variables, work->u, work->conserved);
    if (problem->output.fields->slopes.count > 0) {
        sample_plane(work, r, LWFR_MAX_SLOPES, work->slopes, work->sampled_slopes);
    }
    double x[PLANE_SAMPLES];
    double y[PLANE_SAMPLES];
    double z[PLANE_SAMPLES];
    for (int at = 0; at < samples; at++) {
        x[at] = work->places[0][at % rules[0].samples];
        y[at] = work->places[1][at / rules[0].samples];
        z[at] = work->places[2][r];
    }
    lwfr_sampler_run_at(work->sampler, t, (const double *[]){x, y, z}, (size_t)samples,
                        work->exact);
    for (ptrdiff_t at = 0; at < samples; at++) {
        double weight = work->weights[0][at % rules[0].samples] *
                        work->weights[1][at / rules[0].samples] * work->weights[2][r];
        double values[LWFR_MAX_QUANTITIES];
        lwfr_quantities_compute_with(problem, work->conserved + at * variables,
                                     work->sampled_slopes + at * LWFR_MAX_SLOPES,
                                     (double[]){x[at], y[at], z[at]}, t, values);
        for (int v = 0; v < count; v++) {
            double gap = fabs(values[v] - work->exact[at * count + v]);
            work->sums[v].l1 += weight * gap;
            work->sums[v].l2 += weight * gap * gap;
            work->sums[v].linf = MAX(work->sums[v].linf, gap);
        }
    }
}

/* Fills in the sums, and returns the element's volume in the unit of their weights: an even width
 * counts as 1. The radius does not count, or it would hide the errors at the axis. */
static double compare_element(Work *work, const int *cell) {
    const Comparison *comparison = work->comparison;
    const LwfrProblem *problem = comparison->problem;
    double volume = 1;
    for (int a = 0; a < LWFR_AXES; a++) {
        const Rule *rule = &comparison->rules[a];
        const LwfrAxis *axis = rule->points.axis;
        double width = lwfr_axis_width(axis, cell[a]) / ((axis->upper - axis->lower) / axis->cells);
        volume *= width;
        for (int s = 0; s < rule->samples; s++) {
            work->places[a][s] = lwfr_axis_position(axis, cell[a], rule->xi[s]);
            work->weights[a][s] = rule->weight[s] * width;
        }
    }
    memset(work->sums, 0, (size_t)comparison->quantities.count * sizeof *work->sums);
    lwfr_solver_read(comparison->solver, cell[0], lwfr_cell_row(problem, cell), work->u);
    lwfr_slopes_compute(problem, &problem->output.fields->slopes, cell, work->u,
                        lwfr_solver_record(comparison->solver)->time, work->slopes);
    for (int r = 0; r < comparison->rules[2].samples; r++) {
        compare_plane(work, r);
    }
    return volume;
}

static void compare_part(void *context, int member, int part) {
    Comparison *comparison = context;
    int count = comparison->quantities.count;
    LwfrCells own = lwfr_solver_cells(comparison->solver, lwfr_ranks.rank);
    size_t end = lwfr_cells_count(&own) * (part + 1) / PARTS;
    Work work = {.comparison = comparison, .sampler = comparison->exact[member]};
    LwfrSum volume = {0};
    LwfrSum l1[LWFR_MAX_QUANTITIES] = {0};
    LwfrSum l2[LWFR_MAX_QUANTITIES] = {0};
    double *linf = comparison->linf[part];
    for (size_t n = lwfr_cells_count(&own) * part / PARTS; n < end; n++) {
        int cell[LWFR_AXES];
        lwfr_cells_at(&own, n, cell);
        if (lwfr_cell_is_solid(comparison->problem, cell)) {
            continue;
        }
        lwfr_sum_add(&volume, compare_element(&work, cell));
        for (int v = 0; v < count; v++) {
            lwfr_sum_add(&l1[v], work.sums[v].l1);
            lwfr_sum_add(&l2[v], work.sums[v].l2);
            linf[v] = fmax(linf[v], work.sums[v].linf);
        }
    }
    lwfr_sums_join(&comparison->volume, &volume, 1);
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
    Comparison comparison = {
        .problem = problem,
        .solver = solver,
        .quantities = lwfr_quantities_list(problem),
        .rules = {rule_along(problem, 0), rule_along(problem, 1), rule_along(problem, 2)}};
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
    lwfr_sums_reduce(&comparison.volume, 1);
    long double volume = lwfr_sum_value(&comparison.volume);
    for (int v = 0; v < count; v++) {
        double l1 = (double)(lwfr_sum_value(&comparison.l1[v]) / volume);
        double l2 = sqrt((double)(lwfr_sum_value(&comparison.l2[v]) / volume));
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
            /* Only in a solid is a variable NaN. */
            range.has_gaps |= isnan(value) && !isnan(strip->fields[0][point]);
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
