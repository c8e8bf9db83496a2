/* An element's points are summed in doubles, and the elements exactly. */
#include "solver/output/integral.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "solver/output/points.h"
#include "solver/parallel/ranks.h"
#include "solver/parallel/sum.h"
#include "solver/step/parallel.h"

/* A batch is evaluated at once, and a part is one thread's task. */
enum { BATCH_POINTS = 128, PART_POINTS = 4096, MAX_PARTS = 64 };

typedef struct {
    const LwfrProblem *problem;
    const LwfrSolver *solver;
    LwfrPoints points[LWFR_AXES];
    LwfrCells own;
    int parts;
    LwfrSum sums[LWFR_MAX_DIAGNOSTICS];
} Integration;

typedef struct {
    size_t count;
    double u[BATCH_POINTS * LWFR_MAX_VARIABLES];
    double slopes[BATCH_POINTS * LWFR_MAX_SLOPES];
    double places[BATCH_POINTS][LWFR_AXES], weights[BATCH_POINTS];
} Batch;

static void gather(const Integration *integration, size_t element, Batch *batch) {
    const LwfrProblem *problem = integration->problem;
    const LwfrPoints *points = integration->points;
    int cell[LWFR_AXES];
    lwfr_cells_at(&integration->own, element, cell);
    if (lwfr_cell_is_solid(problem, cell)) {
        return;
    }
    double places[LWFR_AXES][LWFR_MAX_DEGREE + 1] = {{0}};
    double weights[LWFR_AXES][LWFR_MAX_DEGREE + 1] = {{0}};
    for (int a = 0; a < LWFR_AXES; a++) {
        for (int n = 0; n < points[a].nodes; n++) {
            places[a][n] = lwfr_axis_position(points[a].axis, cell[a], points[a].node[n]);
            weights[a][n] = lwfr_points_weight(&points[a], (size_t)cell[a] * points[a].nodes + n);
        }
    }
    double *u = batch->u + batch->count * (size_t)problem->equation.variable_count;
    lwfr_solver_read(integration->solver, cell[0], lwfr_cell_row(problem, cell), u);
    lwfr_slopes_compute(problem, &problem->output.integrals->slopes, cell, u,
                        lwfr_solver_record(integration->solver)->time,
                        batch->slopes + batch->count * LWFR_MAX_SLOPES);
    for (int r = 0; r < points[2].nodes; r++) {
        for (int q = 0; q < points[1].nodes; q++) {
            for (int p = 0; p < points[0].nodes; p++, batch->count++) {
                memcpy(batch->places[batch->count],
                       (double[]){places[0][p], places[1][q], places[2][r]}, sizeof *batch->places);
                batch->weights[batch->count] = weights[0][p] * weights[1][q] * weights[2][r];
            }
        }
    }
}

static void add_batch(const Integration *integration, const Batch *batch, LwfrSum *sums) {
    const LwfrDiagnostics *integrals = integration->problem->output.integrals;
    size_t count = (size_t)integrals->count;
    size_t points = (size_t)lwfr_problem_element_points(integration->problem);
    double values[BATCH_POINTS * LWFR_MAX_DIAGNOSTICS];
    lwfr_state_program_run_with(integrals->program, batch->u, batch->slopes, batch->places[0],
                                lwfr_solver_record(integration->solver)->time, batch->count,
                                values);
    for (size_t first = 0; first < batch->count; first += points) {
        for (size_t i = 0; i < count; i++) {
            double sum = 0;
            for (size_t p = first; p < first + points; p++) {
                sum += batch->weights[p] * values[p * count + i];
            }
            lwfr_sum_add(&sums[i], sum);
        }
    }
}

static void add_part(void *context, int member, int part) {
    Integration *integration = context;
    size_t elements = lwfr_cells_count(&integration->own);
    int count = integration->problem->output.integrals->count;
    size_t points = (size_t)lwfr_problem_element_points(integration->problem);
    size_t element = elements * part / integration->parts;
    size_t end = elements * (part + 1) / integration->parts;
    LwfrSum sums[LWFR_MAX_DIAGNOSTICS];
    (void)member;
    memset(sums, 0, (size_t)count * sizeof *sums);
    while (element < end) {
        Batch batch;
        for (batch.count = 0; element < end && batch.count + points <= BATCH_POINTS; element++) {
            gather(integration, element, &batch);
        }
        add_batch(integration, &batch, sums);
    }
    lwfr_sums_join(integration->sums, sums, count);
}

void lwfr_integrals_read(const LwfrProblem *problem, const LwfrSolver *solver, double *values) {
    int count = problem->output.integrals->count;
    if (count == 0) {
        return;
    }
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_INTEGRALS});
    Integration integration = {
        .problem = problem,
        .solver = solver,
        .own = lwfr_solver_cells(solver, lwfr_ranks.rank),
    };
    lwfr_points_along_all(problem, integration.points);
    size_t points =
        lwfr_cells_count(&integration.own) * (size_t)lwfr_problem_element_points(problem);
    integration.parts = (int)MIN(1 + points / PART_POINTS, MAX_PARTS);
    lwfr_team_run(lwfr_solver_team(solver), integration.parts, add_part, &integration);
    lwfr_sums_reduce(integration.sums, count);
    for (int i = 0; i < count; i++) {
        double value = (double)lwfr_sum_value(&integration.sums[i]);
        values[i] = isfinite(value) ? value : NAN;
    }
}
