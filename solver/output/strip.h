/* The fields of a frame, read a strip at a time so that no copy of the whole state is needed. */
#ifndef LWFR_SOLVER_OUTPUT_STRIP_H
#define LWFR_SOLVER_OUTPUT_STRIP_H

#include "solver/output/points.h"
#include "solver/output/quantity.h"
#include "solver/solver.h"

/* The quantities, then alpha. */
enum { LWFR_MAX_FIELDS = LWFR_MAX_QUANTITIES + 1 };

/* Points that follow each other in a frame: whole rows of elements within one plane of points, or
 * in 1-D a run of elements. */
typedef struct {
    LwfrPoints points[LWFR_AXES];
    size_t start[LWFR_AXES], count[LWFR_AXES]; /* in solution points */
    int field_count;
    double *fields[LWFR_MAX_FIELDS]; /* each [count[1]][count[0]], and NaN in a solid */
} LwfrStrip;

/* Lists names[LWFR_MAX_FIELDS], and returns their number. */
static inline int lwfr_field_names(const LwfrProblem *problem, const char **names) {
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    for (int q = 0; q < quantities.count; q++) {
        names[q] = quantities.names[q];
    }
    names[quantities.count] = "alpha";
    return quantities.count + 1;
}

typedef LwfrStatus LwfrStripVisitor(void *context, const LwfrStrip *strip, LwfrError *error);

/* Hands over every strip in order, on rank 0. A variable that is not finite ends the visit as
 * LWFR_NO_ADMISSIBLE_STEP, so none ever reaches a result. */
LwfrStatus lwfr_strips_visit(const LwfrProblem *problem, const LwfrSolver *solver,
                             LwfrStripVisitor *visitor, void *context, LwfrError *error);

#endif
