#include "solver/step/snapshot.h"

#include <sys/param.h>

#include "solver/step/pass.h"

static double *find_element(const LwfrStep *step, size_t number) {
    size_t cells = (size_t)step->problem->axes[0].cells;
    return step->now +
           lwfr_layout_element(&step->layout, (int)(number % cells), (int)(number / cells));
}

size_t lwfr_snapshot_width(const LwfrSolver *solver) {
    return (size_t)solver->step.layout.vectors;
}

static void copy(const LwfrSolver *solver, size_t first, size_t end, bool inward, double *values) {
    const LwfrLayout *layout = &solver->step.layout;
    for (size_t number = first; number < end; number++) {
        double *element = find_element(&solver->step, number);
        for (ptrdiff_t n = 0; n < layout->vectors; n++, values++) {
            if (inward) {
                element[n * layout->lanes] = *values;
            } else {
                *values = element[n * layout->lanes];
            }
        }
    }
}

/* The rank that has an element, and the end of its run of elements from there on. */
static int find_run(const LwfrSolver *solver, size_t number, size_t *end) {
    LwfrCells all = lwfr_problem_cells(solver->step.problem);
    int cell[LWFR_AXES];
    lwfr_cells_at(&all, number, cell);
    int rank = lwfr_solver_owner(solver, cell);
    LwfrCells own = lwfr_solver_cells(solver, rank);
    size_t last_row = (size_t)cell[2] * (size_t)all.end[1] + (size_t)own.end[1] - 1;
    *end = last_row * (size_t)all.end[0] + (size_t)own.end[0];
    return rank;
}

static void move(const LwfrSolver *solver, LwfrOrder order, double *values) {
    bool inward = order.kind == LWFR_ORDER_IMPORT;
    size_t width = lwfr_snapshot_width(solver);
    lwfr_ranks_order(order);
    for (size_t first = order.first, end = 0; first < order.first + order.count; first = end) {
        int rank = find_run(solver, first, &end);
        end = MIN(end, order.first + order.count);
        double *place = values + (first - order.first) * width;
        size_t size = (end - first) * width * sizeof *values;
        if (inward) {
            lwfr_ranks.pass(0, rank, place, size);
        }
        if (rank == lwfr_ranks.rank) {
            copy(solver, first, end, inward, place);
        }
        if (!inward) {
            lwfr_ranks.pass(rank, 0, place, size);
        }
    }
}

void lwfr_snapshot_export(const LwfrSolver *solver, size_t first, size_t count, double *values) {
    move(solver, (LwfrOrder){.kind = LWFR_ORDER_EXPORT, .first = first, .count = count}, values);
}

void lwfr_snapshot_import(LwfrSolver *solver, size_t first, size_t count, double *values) {
    move(solver, (LwfrOrder){.kind = LWFR_ORDER_IMPORT, .first = first, .count = count}, values);
}

LwfrStepControl lwfr_snapshot_control(const LwfrSolver *solver) {
    return solver->control;
}

void lwfr_snapshot_restore(LwfrSolver *solver, const LwfrRecord *record,
                           const LwfrStepControl *control) {
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_RESTORE});
    solver->record = *record;
    solver->control = *control;
    lwfr_ranks.broadcast(&solver->record, sizeof solver->record);
    lwfr_ranks.broadcast(&solver->control, sizeof solver->control);
    lwfr_halos_exchange(solver, solver->step.now, LWFR_HALO_LAYERS);
}
