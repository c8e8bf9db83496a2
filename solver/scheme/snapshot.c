#include "solver/scheme/snapshot.h"

#include "solver/scheme/engine.h"

static double *find_element(const LwfrStep *step, size_t number) {
    size_t cells = (size_t)step->problem->axes[0].cells;
    return step->now +
           lwfr_layout_element(&step->layout, (int)(number % cells), (int)(number / cells));
}

size_t lwfr_snapshot_width(const LwfrSolver *solver) {
    return (size_t)solver->step.layout.vectors;
}

void lwfr_snapshot_export(const LwfrSolver *solver, size_t first, size_t count, double *values) {
    const LwfrLayout *layout = &solver->step.layout;
    for (size_t number = first; number < first + count; number++) {
        const double *element = find_element(&solver->step, number);
        for (ptrdiff_t n = 0; n < layout->vectors; n++) {
            *values++ = element[n * layout->lanes];
        }
    }
}

void lwfr_snapshot_import(LwfrSolver *solver, size_t first, size_t count, const double *values) {
    const LwfrLayout *layout = &solver->step.layout;
    for (size_t number = first; number < first + count; number++) {
        double *element = find_element(&solver->step, number);
        for (ptrdiff_t n = 0; n < layout->vectors; n++) {
            element[n * layout->lanes] = *values++;
        }
    }
}

LwfrPace lwfr_snapshot_pace(const LwfrSolver *solver) {
    return solver->pace;
}

void lwfr_snapshot_restore(LwfrSolver *solver, const LwfrRecord *record, const LwfrPace *pace) {
    solver->record = *record;
    solver->pace = *pace;
}
