#include "solver/output/probe.h"

#include <math.h>

#include "solver/view/place.h"

enum { MAX_NODES = LWFR_MAX_DEGREE + 1 };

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

/* The only place where probes touch the solver. */
static void read_element(const LwfrProblem *problem, const LwfrSolver *solver,
                         const LwfrLocation *x, const LwfrLocation *y, double *values) {
    double u[MAX_NODES * MAX_NODES * LWFR_MAX_VARIABLES];
    lwfr_solver_read(solver, x->cell, y->cell, u);
    lwfr_element_evaluate(problem, u, x, y, lwfr_solver_record(solver)->time, values);
}

static void read_mean(const LwfrProblem *problem, const LwfrSolver *solver, const Holders *x,
                      const Holders *y, double *mean) {
    int count = lwfr_quantities_count(problem);
    for (int v = 0; v < count; v++) {
        mean[v] = 0;
    }
    for (int j = 0; j < y->count; j++) {
        for (int i = 0; i < x->count; i++) {
            double values[LWFR_MAX_QUANTITIES];
            read_element(problem, solver, &x->at[i], &y->at[j], values);
            for (int v = 0; v < count; v++) {
                mean[v] += values[v] / (x->count * y->count);
            }
        }
    }
}

void lwfr_probes_read(const LwfrProblem *problem, const LwfrSolver *solver, double *values) {
    const LwfrOutput *output = &problem->output;
    if (output->probe_count == 0) {
        return;
    }
    LwfrPoints points[2] = {lwfr_points_along(problem, 0), lwfr_points_along(problem, 1)};
    for (int p = 0; p < output->probe_count; p++, values += lwfr_quantities_count(problem)) {
        const double *place = output->probes[p].place;
        Holders x = find_holders(&points[0], is_periodic(problem, LWFR_LEFT), place[0]);
        Holders y = problem->dimensions == 2
                        ? find_holders(&points[1], is_periodic(problem, LWFR_BOTTOM), place[1])
                        : (Holders){1, {{.lagrange = {1}}}};
        read_mean(problem, solver, &x, &y, values);
    }
}
