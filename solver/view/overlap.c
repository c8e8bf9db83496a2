#include "solver/view/overlap.h"

#include <math.h>

#include "solver/mesh/basis.h"

enum { MAX_NODES = LWFR_MAX_DEGREE + 1 };

/* Where a face of the new mesh lies, counted in old cells. One that is within rounding of an old
 * face is put on it, so that no sliver of a neighbour comes in. */
static double locate_face(const LwfrAxisPair *pair, int face) {
    const LwfrAxis *old = pair->old.axis;
    double spacing = lwfr_axis_spacing(old);
    double cells = (lwfr_axis_position(pair->new.axis, face, 0) - old->lower) / spacing;
    bool is_on_face = fabs(cells - round(cells)) * spacing <= lwfr_overlap_slack(old);
    return fmin(fmax(is_on_face ? round(cells) : cells, 0), old->cells);
}

LwfrCells lwfr_overlap_old_cells(const LwfrAxisPair *pair, int new_cell) {
    return (LwfrCells){(int)floor(locate_face(pair, new_cell)),
                       (int)ceil(locate_face(pair, new_cell + 1))};
}

LwfrCells lwfr_overlap_new_cells(const LwfrAxisPair *pair, int old_cell) {
    const LwfrAxis *new = pair->new.axis;
    double ends[2];
    for (int side = 0; side < 2; side++) {
        double place = lwfr_axis_position(pair->old.axis, old_cell, side);
        ends[side] = fmin(fmax((place - new->lower) / lwfr_axis_spacing(new), 0), new->cells);
    }
    return (LwfrCells){(int)floor(ends[0]), (int)ceil(ends[1])};
}

bool lwfr_overlap_find(const LwfrAxisPair *pair, int old_cell, int new_cell, LwfrOverlap *overlap) {
    const LwfrPoints *old = &pair->old;
    const LwfrPoints *new = &pair->new;
    /* All in the coordinate that runs from 0 to 1 across the old cell. */
    double lower = locate_face(pair, new_cell) - old_cell;
    double upper = locate_face(pair, new_cell + 1) - old_cell;
    double first = fmax(lower, 0);
    double length = fmin(upper, 1) - first;
    *overlap = (LwfrOverlap){0};
    if (lower == 0 && upper == 1 && old->nodes == new->nodes) {
        for (int n = 0; n < old->nodes; n++) {
            overlap->mean[n] = old->weight[n];
            overlap->matrix[n][n] = 1;
        }
        return true;
    }
    /* The richer of the two rules is exact for the product of the polynomials. */
    const LwfrPoints *rule = old->nodes > new->nodes ? old : new;
    for (int s = 0; length > 0 && s < rule->nodes; s++) {
        double xi = first + length * rule->node[s];
        double from[MAX_NODES];
        double to[MAX_NODES];
        lwfr_lagrange_values(old->nodes, old->node, xi, from);
        lwfr_lagrange_values(new->nodes, new->node, (xi - lower) / (upper - lower), to);
        for (int n = 0; n < old->nodes; n++) {
            overlap->mean[n] += rule->weight[s] * from[n];
            for (int m = 0; m < new->nodes; m++) {
                overlap->matrix[m][n] +=
                    length / (upper - lower) * rule->weight[s] / new->weight[m] * to[m] * from[n];
            }
        }
    }
    return length > 0;
}
