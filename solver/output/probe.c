#include "solver/output/probe.h"

#include <string.h>

#include "solver/mesh/operators.h"
#include "solver/parallel/ranks.h"
#include "solver/step/parallel.h"
#include "solver/view/place.h"

/* The values that pass between the ranks at once. */
enum { BATCH_VALUES = 4096 };

/* It leaves out the elements of other ranks. */
static void read_element(const LwfrProblem *problem, const LwfrSolver *solver,
                         const LwfrLocation *at, double *values) {
    LwfrCells own = lwfr_solver_cells(solver, lwfr_ranks.rank);
    int cell[] = {at[0].cell, at[1].cell, at[2].cell};
    memset(values, 0, (size_t)lwfr_quantities_count(problem) * sizeof *values);
    if (lwfr_cells_contain(&own, cell)) {
        double u[LWFR_MAX_POINTS * LWFR_MAX_VARIABLES];
        lwfr_solver_read(solver, cell[0], lwfr_cell_row(problem, cell), u);
        lwfr_element_evaluate(problem, u, at, lwfr_solver_record(solver)->time, values);
    }
}

/* Each number comes from one rank, and all others have zeros there. */
static void overlay(void *higher, const void *lower, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((unsigned char *)higher)[i] |= ((const unsigned char *)lower)[i];
    }
}

/* Reads the probes from `first` on that fit into a batch, and returns where they end. */
static int read_batch(const LwfrProblem *problem, const LwfrSolver *solver, int first,
                      double *values) {
    LwfrPoints points[LWFR_AXES];
    lwfr_points_along_all(problem, points);
    size_t count = (size_t)lwfr_quantities_count(problem);
    double found[BATCH_VALUES];
    int holder_counts[LWFR_MAX_PROBES];
    size_t used = 0;
    int end = first;
    for (; end < problem->output.probe_count && used + LWFR_MAX_HOLDERS * count <= BATCH_VALUES;
         end++) {
        LwfrLocation holders[LWFR_MAX_HOLDERS][LWFR_AXES];
        holder_counts[end] =
            lwfr_points_find_holders(problem, points, problem->output.probes[end].place, holders);
        for (int h = 0; h < holder_counts[end]; h++, used += count) {
            read_element(problem, solver, holders[h], found + used);
        }
    }
    lwfr_ranks.reduce(found, used * sizeof *found, overlay);
    const double *next = found;
    for (int p = first; p < end; p++) {
        double *mean = memset(values + p * count, 0, count * sizeof *values);
        for (size_t n = 0; n < holder_counts[p] * count; n++) {
            mean[n % count] += *next++ / holder_counts[p];
        }
    }
    return end;
}

void lwfr_probes_read(const LwfrProblem *problem, const LwfrSolver *solver, double *values) {
    if (problem->output.probe_count > 0) {
        lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_PROBES});
    }
    for (int first = 0; first < problem->output.probe_count;) {
        first = read_batch(problem, solver, first, values);
    }
}
