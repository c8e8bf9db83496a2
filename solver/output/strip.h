/* The fields of a frame, read a strip at a time so that no copy of the whole state is needed. */
#ifndef LWFR_SOLVER_OUTPUT_STRIP_H
#define LWFR_SOLVER_OUTPUT_STRIP_H

#include "solver/output/quantity.h"
#include "solver/solver.h"

/* The quantities, then alpha. */
enum { LWFR_MAX_FIELDS = LWFR_MAX_QUANTITIES + 1 };

/* The solution points along one axis. In 1-D the y axis has a single one, of weight 1. */
typedef struct {
    const LwfrAxis *axis;
    int nodes; /* per cell */
    size_t count;
    double node[LWFR_MAX_DEGREE + 1], weight[LWFR_MAX_DEGREE + 1]; /* on [0, 1] */
} LwfrPoints;

LwfrPoints lwfr_points_make(const LwfrAxis *axis, int nodes);
LwfrPoints lwfr_points_along(const LwfrProblem *problem, int axis);
double lwfr_points_position(const LwfrPoints *points, size_t index);
double lwfr_points_weight(const LwfrPoints *points, size_t index);

/* Whole rows of elements in 2-D, and a run of elements in 1-D. */
typedef struct {
    LwfrPoints points[2];
    size_t start[2], count[2]; /* in solution points, along x and y */
    int field_count;
    double *fields[LWFR_MAX_FIELDS]; /* each [count[1]][count[0]] */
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
