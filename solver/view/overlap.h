/* How the cells of two meshes overlap along one axis, and what the polynomials of one then give to
 * those of the other. */
#ifndef LWFR_SOLVER_VIEW_OVERLAP_H
#define LWFR_SOLVER_VIEW_OVERLAP_H

#include "solver/output/strip.h"

/* The new axis lies within the old one, give or take lwfr_overlap_slack. */
typedef struct {
    LwfrPoints old, new;
} LwfrAxisPair;

/* How far an end of a stored frame's domain may be from where its job put it. */
static inline double lwfr_overlap_slack(const LwfrAxis *old) {
    return 4 * lwfr_axis_slack(old);
}

typedef struct {
    int first, end;
} LwfrCells;

/* The old cells that a new one overlaps, and the reverse. The second may hold a few that do not. */
LwfrCells lwfr_overlap_old_cells(const LwfrAxisPair *pair, int new_cell);
LwfrCells lwfr_overlap_new_cells(const LwfrAxisPair *pair, int old_cell);

typedef struct {
    /* The mean of the old polynomial over the overlap, as weights of its nodes. */
    double mean[LWFR_MAX_DEGREE + 1];
    /* The overlap's share in the L2 projection: [new node][old node]. */
    double matrix[LWFR_MAX_DEGREE + 1][LWFR_MAX_DEGREE + 1];
} LwfrOverlap;

/* False if the two cells do not overlap. */
bool lwfr_overlap_find(const LwfrAxisPair *pair, int old_cell, int new_cell, LwfrOverlap *overlap);

#endif
