#include "solver/run/follow.h"

#include "solver/output/integral.h"
#include "solver/output/probe.h"
#include "solver/output/strip.h"
#include "solver/parallel/ranks.h"
#include "solver/run/measure.h"
#include "solver/step/parallel.h"
#include "solver/step/snapshot.h"

/* Room for the results, which only rank 0 uses. */
typedef union {
    double totals[LWFR_MAX_VARIABLES];
    double probes[LWFR_MAX_PROBE_VALUES];
    double integrals[LWFR_MAX_DIAGNOSTICS];
    double elements[LWFR_SNAPSHOT_VALUES];
    LwfrNorms norms[LWFR_MAX_QUANTITIES];
} Scrap;

void lwfr_follow(const LwfrProblem *problem, int threads, const volatile sig_atomic_t *stop) {
    LwfrSolver *solver = NULL;
    LwfrError error;
    Scrap scrap;
    for (LwfrOrder order = {0};;) {
        lwfr_ranks.broadcast(&order, sizeof order);
        switch (order.kind) {
        case LWFR_ORDER_CREATE:
            lwfr_solver_create_parallel(problem, threads, stop, &solver, &error);
            break;
        case LWFR_ORDER_STEP:
            lwfr_solver_step(solver, order.until, &error);
            break;
        case LWFR_ORDER_TOTALS:
            lwfr_solver_totals(solver, scrap.totals);
            break;
        case LWFR_ORDER_PROBES:
            lwfr_probes_read(problem, solver, scrap.probes);
            break;
        case LWFR_ORDER_INTEGRALS:
            lwfr_integrals_read(problem, solver, scrap.integrals);
            break;
        case LWFR_ORDER_STRIPS:
            lwfr_strips_visit(problem, solver, NULL, NULL, &error);
            break;
        case LWFR_ORDER_ERRORS:
            lwfr_measure_errors(problem, solver, scrap.norms, &error);
            break;
        case LWFR_ORDER_EXPORT:
            lwfr_snapshot_export(solver, order.first, order.count, scrap.elements);
            break;
        case LWFR_ORDER_IMPORT:
            lwfr_snapshot_import(solver, order.first, order.count, scrap.elements);
            break;
        case LWFR_ORDER_RESTORE:
            lwfr_snapshot_restore(solver, &(LwfrRecord){0}, &(LwfrStepControl){0});
            break;
        case LWFR_ORDER_CPU_SECONDS:
            lwfr_ranks_cpu_seconds();
            break;
        case LWFR_ORDER_LEAVE:
            lwfr_solver_destroy(solver);
            return;
        }
    }
}

void lwfr_dismiss(void) {
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_LEAVE});
}
