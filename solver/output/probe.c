#include "solver/output/probe.h"

#include <math.h>
#include <string.h>

#include "solver/parallel/ranks.h"
#include "solver/step/parallel.h"
#include "solver/view/place.h"

enum { MAX_NODES = LWFR_MAX_DEGREE + 1, MAX_HOLDERS = 4 };

/* The one or two cells that hold a coordinate. */
typedef struct {
    int count;
    LwfrLocation at[2];
} Holders;

static Holders find_holders(const LwfrPoints *points, bool periodic, double coordinate) {
    const LwfrAxis *axis = points->axis;
    int face = (int)round((coordinate - axis->lower) / lwfr_axis_spacing(axis));
    if (fabs(coordinate - lwfr_axis_position(axis, face, 0)) > lwfr_axis_slack(axis)) {
        return (Holders){1, {lwfr_points_locate(points, coordinate)}};
    }
    Holders holders = {0};
    if (face > 0 || periodic) {
        int below = face > 0 ? face - 1 : axis->cells - 1;
        holders.at[holders.count++] = lwfr_points_within(points, below, 1);
    }
    if (face < axis->cells || periodic) {
        holders.at[holders.count++] = lwfr_points_within(points, face % axis->cells, 0);
    }
    /* Across a periodic boundary an output is still taken at the probe's own place. */
    holders.at[0].coordinate = holders.at[1].coordinate = coordinate;
    return holders;
}

static bool is_periodic(const LwfrProblem *problem, LwfrSide side) {
    return problem->boundary[side].pieces[0].type == LWFR_BOUNDARY_PERIODIC;
}

/* The only place where probes touch the solver. It leaves out the elements of other ranks. */
static void read_element(const LwfrProblem *problem, const LwfrSolver *solver,
                         const LwfrLocation *x, const LwfrLocation *y, double *values) {
    LwfrElements own = lwfr_solver_elements(solver, lwfr_ranks.rank);
    size_t number = (size_t)y->cell * problem->axes[0].cells + x->cell;
    if (number >= own.first && number < own.end) {
        double u[MAX_NODES * MAX_NODES * LWFR_MAX_VARIABLES];
        lwfr_solver_read(solver, x->cell, y->cell, u);
        lwfr_element_evaluate(problem, u, x, y, lwfr_solver_record(solver)->time, values);
    }
}

/* Each number comes from one rank, and all others have zeros there. */
static void overlay(void *higher, const void *lower, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((unsigned char *)higher)[i] |= ((const unsigned char *)lower)[i];
    }
}

/* Fills found[holder][quantity], and returns the number of holders. */
static int read_holders(const LwfrProblem *problem, const LwfrSolver *solver,
                        const LwfrPoints *points, const double *place, double *found) {
    size_t count = (size_t)lwfr_quantities_count(problem);
    Holders x = find_holders(&points[0], is_periodic(problem, LWFR_LEFT), place[0]);
    Holders y = problem->dimensions == 2
                    ? find_holders(&points[1], is_periodic(problem, LWFR_BOTTOM), place[1])
                    : (Holders){1, {{.lagrange = {1}}}};
    memset(found, 0, (size_t)x.count * y.count * count * sizeof *found);
    for (int j = 0; j < y.count; j++) {
        for (int i = 0; i < x.count; i++, found += count) {
            read_element(problem, solver, &x.at[i], &y.at[j], found);
        }
    }
    return x.count * y.count;
}

void lwfr_probes_read(const LwfrProblem *problem, const LwfrSolver *solver, double *values) {
    int probes = problem->output.probe_count;
    if (probes == 0) {
        return;
    }
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_PROBES});
    LwfrPoints points[2] = {lwfr_points_along(problem, 0), lwfr_points_along(problem, 1)};
    size_t count = (size_t)lwfr_quantities_count(problem);
    double found[MAX_HOLDERS * LWFR_MAX_PROBE_VALUES];
    int holders[LWFR_MAX_PROBES];
    size_t used = 0;
    for (int p = 0; p < probes; p++) {
        holders[p] =
            read_holders(problem, solver, points, problem->output.probes[p].place, found + used);
        used += holders[p] * count;
    }
    lwfr_ranks.reduce(found, used * sizeof *found, overlay);
    const double *next = found;
    for (int p = 0; p < probes; p++, values += count) {
        memset(values, 0, count * sizeof *values);
        for (size_t n = 0; n < holders[p] * count; n++) {
            values[n % count] += *next++ / holders[p];
        }
    }
}
