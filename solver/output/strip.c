#include "solver/output/strip.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "solver/mesh/basis.h"
#include "solver/parallel/ranks.h"
#include "solver/step/parallel.h"

/* Large enough for efficient writes, and small enough to stay in the cache. */
enum { STRIP_POINTS = 1 << 15 };

enum { MAX_NODES = LWFR_MAX_DEGREE + 1 };

/* The elements that a thread reads at a time. */
enum { BATCH = 64 };

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    LwfrStrip *strip;
    int across, elements; /* in a row of the strip, and in all of it */
    atomic_int first_bad; /* that is not finite, or else `elements` */
} Reading;

LwfrPoints lwfr_points_make(const LwfrAxis *axis, int nodes) {
    LwfrPoints points = {.axis = axis, .nodes = nodes, .count = (size_t)axis->cells * nodes};
    lwfr_gauss_rule(nodes, points.node, points.weight);
    return points;
}

LwfrPoints lwfr_points_along(const LwfrProblem *problem, int axis) {
    return lwfr_points_make(&problem->axes[axis],
                            axis < problem->dimensions ? problem->scheme.degree + 1 : 1);
}

double lwfr_points_position(const LwfrPoints *points, size_t index) {
    return lwfr_axis_position(points->axis, (int)(index / points->nodes),
                              points->node[index % points->nodes]);
}

double lwfr_points_weight(const LwfrPoints *points, size_t index) {
    return points->weight[index % points->nodes] * lwfr_axis_spacing(points->axis);
}

/* Reads the element in that column and row of the strip. False if a variable is not finite. */
static bool read_element(const Reading *reading, int i, int j) {
    const LwfrStrip *strip = reading->strip;
    int variables = reading->problem->equation.variable_count;
    int last = strip->field_count - 1;
    int columns = strip->points[0].nodes;
    int rows = strip->points[1].nodes;
    size_t width = strip->count[0];
    double u[MAX_NODES * MAX_NODES * LWFR_MAX_VARIABLES];
    double fields[MAX_NODES][MAX_NODES][LWFR_MAX_FIELDS];
    const LwfrPoints *points = strip->points;
    int cell[2] = {(int)strip->start[0] / columns + i, (int)strip->start[1] / rows + j};
    double alpha = lwfr_solver_read(reading->solver, cell[0], cell[1], u);
    double t = lwfr_solver_record(reading->solver)->time;
    double x[MAX_NODES];
    for (int p = 0; p < columns; p++) {
        x[p] = lwfr_axis_position(points[0].axis, cell[0], points[0].node[p]);
    }
    for (int q = 0; q < rows; q++) {
        double y = lwfr_axis_position(points[1].axis, cell[1], points[1].node[q]);
        for (int p = 0; p < columns; p++) {
            lwfr_quantities_compute(reading->problem, u + (q * columns + p) * variables,
                                    (double[]){x[p], y}, t, fields[q][p]);
            fields[q][p][last] = alpha;
        }
    }
    bool finite = true;
    for (int f = 0; f <= last; f++) {
        double *to = strip->fields[f] + (size_t)j * rows * width + (size_t)i * columns;
        for (int q = 0; q < rows; q++, to += width) {
            for (int p = 0; p < columns; p++) {
                to[p] = fields[q][p][f];
                finite &= f >= variables || isfinite(to[p]);
            }
        }
    }
    return finite;
}

static void read_batch(void *context, int member, int batch) {
    Reading *reading = context;
    int end = MIN((batch + 1) * BATCH, reading->elements);
    (void)member;
    for (int element = batch * BATCH; element < end; element++) {
        if (!read_element(reading, element % reading->across, element / reading->across)) {
            int known = reading->elements;
            while (element < known &&
                   !atomic_compare_exchange_weak(&reading->first_bad, &known, element)) {
            }
            return;
        }
    }
}

static LwfrStatus read_strip(const LwfrProblem *problem, const LwfrSolver *solver, LwfrStrip *strip,
                             LwfrError *error) {
    const LwfrPoints *points = strip->points;
    int across = (int)strip->count[0] / points[0].nodes;
    int elements = across * ((int)strip->count[1] / points[1].nodes);
    Reading reading = {problem, solver, strip, across, elements, elements};
    lwfr_team_run(lwfr_solver_team(solver), (elements + BATCH - 1) / BATCH, read_batch, &reading);
    int bad = reading.first_bad;
    if (elements == 0 || bad == elements) {
        return LWFR_OK;
    }
    size_t x = strip->start[0] + (size_t)(bad % across) * points[0].nodes;
    size_t y = strip->start[1] + (size_t)(bad / across) * points[1].nodes;
    char y_text[32] = "";
    if (problem->dimensions == 2) {
        snprintf(y_text, sizeof y_text, ", y = %g", lwfr_points_position(&points[1], y));
    }
    return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                     "the solution is not finite near x = %g%s at t = %g",
                     lwfr_points_position(&points[0], x), y_text, lwfr_solver_record(solver)->time);
}

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    LwfrStripVisitor *visitor;
    void *context;
    LwfrStrip strip;
    size_t length; /* of the longest strip, in points */
    double *values;
} Visit;

/* Has its owner read the strip, and brings it to rank 0. Ranks cannot tell that another has failed,
 * so the messages go on after a failure. */
static LwfrStatus visit_strip(Visit *visit, int owner, LwfrStatus status, LwfrError *error) {
    LwfrStrip *strip = &visit->strip;
    size_t points = strip->count[0] * strip->count[1];
    for (int f = 0; f < strip->field_count; f++) {
        strip->fields[f] = visit->values + f * points;
    }
    LwfrError failure = {0};
    if (owner == lwfr_ranks.rank && status == LWFR_OK) {
        read_strip(visit->problem, visit->solver, strip, &failure);
    }
    lwfr_ranks.pass(owner, 0, &failure, sizeof failure);
    lwfr_ranks.pass(owner, 0, visit->values, strip->field_count * points * sizeof(double));
    if (status != LWFR_OK || !lwfr_ranks_is_leader()) {
        return status;
    }
    if (failure.status != LWFR_OK) {
        *error = failure;
        return failure.status;
    }
    return visit->visitor(visit->context, strip, error);
}

static LwfrStatus visit_slabs(Visit *visit, LwfrError *error) {
    LwfrStrip *strip = &visit->strip;
    int along = visit->problem->dimensions - 1;
    size_t across = (size_t)visit->problem->axes[1 - along].cells;
    size_t nodes = (size_t)strip->points[along].nodes;
    LwfrStatus status = LWFR_OK;
    int end_rank = lwfr_ranks_is_leader() ? lwfr_ranks.count : lwfr_ranks.rank + 1;
    for (int rank = lwfr_ranks.rank; rank < end_rank; rank++) {
        LwfrElements slab = lwfr_solver_elements(visit->solver, rank);
        size_t end = slab.end / across * nodes;
        for (size_t start = slab.first / across * nodes; start < end; start += visit->length) {
            strip->start[along] = start;
            strip->count[along] = MIN(visit->length, end - start);
            status = visit_strip(visit, rank, status, error);
        }
    }
    return status;
}

LwfrStatus lwfr_strips_visit(const LwfrProblem *problem, const LwfrSolver *solver,
                             LwfrStripVisitor *visitor, void *context, LwfrError *error) {
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_STRIPS});
    Visit visit = {.problem = problem, .solver = solver, .visitor = visitor, .context = context};
    LwfrStrip *strip = &visit.strip;
    *strip = (LwfrStrip){
        .points = {lwfr_points_along(problem, 0), lwfr_points_along(problem, 1)},
        .field_count = lwfr_quantities_count(problem) + 1,
    };
    int along = problem->dimensions - 1;
    const LwfrPoints *points = &strip->points[along];
    size_t width = strip->count[1 - along] = strip->points[1 - along].count;
    size_t cells = MAX(1, STRIP_POINTS / (width * points->nodes));
    visit.length = MIN(cells * points->nodes, points->count);
    visit.values = malloc(strip->field_count * visit.length * width * sizeof *visit.values);
    LwfrStatus status = LWFR_OK;
    if (visit.values == NULL) {
        status = lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to read out the solution");
    }
    status = lwfr_ranks_agree(status, error);
    if (status == LWFR_OK) {
        status = visit_slabs(&visit, error);
    }
    free(visit.values);
    return status;
}
