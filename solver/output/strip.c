#include "solver/output/strip.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/param.h>

#include "solver/data/states.h"
#include "solver/mesh/operators.h"
#include "solver/parallel/ranks.h"
#include "solver/step/parallel.h"

/* Large enough for efficient writes, and small enough to stay in the cache. */
enum { STRIP_POINTS = 1 << 15 };

/* The elements that a thread reads at a time. */
enum { BATCH = 64 };

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    LwfrStrip *strip;
    LwfrCells cells;
    int elements;
    atomic_int first_bad; /* that is not finite, or else `elements` */
} Reading;

/* Reads an element's points in the strip's plane. False if a variable is not finite. */
static bool read_element(const Reading *reading, const int *cell) {
    const LwfrProblem *problem = reading->problem;
    const LwfrStrip *strip = reading->strip;
    const LwfrPoints *points = strip->points;
    ptrdiff_t variables = problem->equation.variable_count;
    int last = strip->field_count - 1;
    int columns = points[0].nodes;
    int rows = points[1].nodes;
    bool is_solid = lwfr_cell_is_solid(problem, cell);
    double u[LWFR_MAX_POINTS * LWFR_MAX_VARIABLES];
    double values[LWFR_MAX_FIELDS];
    for (int f = 0; is_solid && f <= last; f++) {
        values[f] = NAN;
    }
    double t = lwfr_solver_record(reading->solver)->time;
    double slopes[LWFR_MAX_POINTS * LWFR_MAX_SLOPES];
    if (!is_solid) {
        values[last] = lwfr_solver_read(reading->solver, cell[0], lwfr_cell_row(problem, cell), u);
        lwfr_slopes_compute(problem, &problem->output.fields->slopes, cell, u, t, slopes);
    }
    double place[LWFR_AXES] = {[2] = lwfr_points_position(&points[2], strip->start[2])};
    const double *state = u + strip->start[2] % points[2].nodes * rows * columns * variables;
    bool finite = true;
    for (int q = 0; q < rows; q++) {
        size_t row = (size_t)cell[1] * rows + q - strip->start[1];
        size_t to = row * strip->count[0] + (size_t)cell[0] * columns - strip->start[0];
        place[1] = lwfr_axis_position(points[1].axis, cell[1], points[1].node[q]);
        for (int p = 0; p < columns; p++, state += variables) {
            place[0] = lwfr_axis_position(points[0].axis, cell[0], points[0].node[p]);
            if (!is_solid) {
                lwfr_quantities_compute_with(problem, state,
                                             slopes + (state - u) / variables * LWFR_MAX_SLOPES,
                                             place, t, values);
            }
            for (int f = 0; f <= last; f++) {
                strip->fields[f][to + p] = values[f];
                finite &= f >= variables || isfinite(values[f]);
            }
        }
    }
    return finite || is_solid;
}

static void read_batch(void *context, int member, int batch) {
    Reading *reading = context;
    int end = MIN((batch + 1) * BATCH, reading->elements);
    (void)member;
    for (int element = batch * BATCH; element < end; element++) {
        int cell[LWFR_AXES];
        lwfr_cells_at(&reading->cells, (size_t)element, cell);
        if (!read_element(reading, cell)) {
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
    Reading reading = {.problem = problem, .solver = solver, .strip = strip};
    for (int a = 0; a < LWFR_AXES; a++) {
        size_t nodes = (size_t)strip->points[a].nodes;
        reading.cells.first[a] = (int)(strip->start[a] / nodes);
        reading.cells.end[a] = (int)howmany(strip->start[a] + strip->count[a], nodes);
    }
    reading.first_bad = reading.elements = (int)lwfr_cells_count(&reading.cells);
    lwfr_team_run(lwfr_solver_team(solver), howmany(reading.elements, BATCH), read_batch, &reading);
    if (reading.first_bad == reading.elements) {
        return LWFR_OK;
    }
    int cell[LWFR_AXES];
    double centre[LWFR_AXES];
    lwfr_cells_at(&reading.cells, (size_t)reading.first_bad, cell);
    for (int a = 0; a < LWFR_AXES; a++) {
        centre[a] = lwfr_axis_position(&problem->axes[a], cell[a], 0.5);
    }
    return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP, "the solution is not finite near %s",
                     lwfr_place_name(problem, centre, lwfr_solver_record(solver)->time).text);
}

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    LwfrStripVisitor *visitor;
    void *context;
    LwfrStrip strip;
    int along;  /* the axis along which strips follow each other in a plane */
    int length; /* of the longest strip, in cells */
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

static LwfrStatus visit_plane(Visit *visit, LwfrStatus status, LwfrError *error) {
    LwfrStrip *strip = &visit->strip;
    int along = visit->along;
    size_t nodes = (size_t)strip->points[along].nodes;
    int cell[LWFR_AXES] = {[2] = (int)(strip->start[2] / strip->points[2].nodes)};
    while (cell[along] < visit->problem->axes[along].cells) {
        int owner = lwfr_solver_owner(visit->solver, cell);
        int cells =
            MIN(visit->length, lwfr_solver_cells(visit->solver, owner).end[along] - cell[along]);
        strip->start[along] = (size_t)cell[along] * nodes;
        strip->count[along] = (size_t)cells * nodes;
        if (lwfr_ranks_is_leader() || owner == lwfr_ranks.rank) {
            status = visit_strip(visit, owner, status, error);
        }
        cell[along] += cells;
    }
    return status;
}

LwfrStatus lwfr_strips_visit(const LwfrProblem *problem, const LwfrSolver *solver,
                             LwfrStripVisitor *visitor, void *context, LwfrError *error) {
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_STRIPS});
    Visit visit = {.problem = problem,
                   .solver = solver,
                   .visitor = visitor,
                   .context = context,
                   .along = problem->dimensions > 1};
    LwfrStrip *strip = &visit.strip;
    lwfr_points_along_all(problem, strip->points);
    strip->field_count = lwfr_quantities_count(problem) + 1;
    strip->count[1 - visit.along] = strip->points[1 - visit.along].count;
    strip->count[2] = 1;
    size_t per_cell = strip->count[1 - visit.along] * strip->points[visit.along].nodes;
    visit.length =
        (int)MIN(MAX(1, STRIP_POINTS / per_cell), (size_t)problem->axes[visit.along].cells);
    visit.values = malloc(strip->field_count * per_cell * visit.length * sizeof *visit.values);
    LwfrStatus status = LWFR_OK;
    if (visit.values == NULL) {
        status = lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to read out the solution");
    }
    status = lwfr_ranks_agree(status, error);
    size_t planes = status == LWFR_OK ? strip->points[2].count : 0;
    for (; strip->start[2] < planes; strip->start[2]++) {
        status = visit_plane(&visit, status, error);
    }
    free(visit.values);
    return status;
}
