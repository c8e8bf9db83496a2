/* How the cells of two meshes overlap along one axis, and what the polynomials of one then give to
 * those of the other. Along a radius all is weighted by the area. */
#ifndef LWFR_SOLVER_VIEW_OVERLAP_H
#define LWFR_SOLVER_VIEW_OVERLAP_H

#include "solver/output/points.h"

/* Exact for the product of two polynomials and an area. */
enum { LWFR_OVERLAP_SAMPLES = LWFR_MAX_DEGREE + 2 };

/* The new axis lies within the old one, give or take lwfr_overlap_slack. */
typedef struct {
    LwfrPoints old, new;
    double xi[LWFR_OVERLAP_SAMPLES], weight[LWFR_OVERLAP_SAMPLES];
} LwfrAxisPair;

LwfrAxisPair lwfr_overlap_pair(LwfrPoints old, LwfrPoints new);

/* How far a face of a stored frame may be from where its job put it. */
static inline double lwfr_overlap_slack(const LwfrAxis *old) {
    return 4 * lwfr_axis_slack(old);
}

typedef struct {
    int first, end;
} LwfrCellRange;

/* The old cells that a new one overlaps, and the reverse. The second may hold a few that do not. */
LwfrCellRange lwfr_overlap_old_cells(const LwfrAxisPair *pair, int new_cell);
LwfrCellRange lwfr_overlap_new_cells(const LwfrAxisPair *pair, int old_cell);

/* Weights of a cell's nodes. */
typedef struct {
    double of[LWFR_MAX_DEGREE + 1];
} LwfrShares;

/* Those that give the mean over a cell. */
LwfrShares lwfr_overlap_mean(const LwfrPoints *points, int cell);

typedef struct {
    LwfrShares mean;                            /* of the old polynomial over the overlap */
    LwfrShares projection[LWFR_MAX_DEGREE + 1]; /* the overlap's part of it, at each new node */
} LwfrOverlap;

/* False if the two cells do not overlap. */
bool lwfr_overlap_find(const LwfrAxisPair *pair, int old_cell, int new_cell, LwfrOverlap *overlap);

#endif
