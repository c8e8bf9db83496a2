#include "solver/view/overlap.h"

#include <math.h>

#include "solver/mesh/basis.h"

enum { MAX_NODES = LWFR_MAX_DEGREE + 1 };

LwfrAxisPair lwfr_overlap_pair(LwfrPoints old, LwfrPoints new) {
    LwfrAxisPair pair = {.old = old, .new = new};
    lwfr_gauss_rule(LWFR_OVERLAP_SAMPLES, pair.xi, pair.weight);
    return pair;
}

/* A face of the new mesh. One that is within rounding of an old face is put on it, so that no
 * sliver of a neighbour comes in. */
static double place_face(const LwfrAxisPair *pair, int face) {
    const LwfrAxis *old = pair->old.axis;
    double place = fmin(fmax(lwfr_axis_face(pair->new.axis, face), old->lower), old->upper);
    int cell = lwfr_axis_cell(old, place);
    double nearest = lwfr_axis_face(old, cell + (place > lwfr_axis_position(old, cell, 0.5)));
    return fabs(place - nearest) <= lwfr_overlap_slack(old) ? nearest : place;
}

LwfrCellRange lwfr_overlap_old_cells(const LwfrAxisPair *pair, int new_cell) {
    const LwfrAxis *old = pair->old.axis;
    double upper = place_face(pair, new_cell + 1);
    int last = lwfr_axis_cell(old, upper);
    return (LwfrCellRange){lwfr_axis_cell(old, place_face(pair, new_cell)),
                           last + (upper > lwfr_axis_face(old, last))};
}

LwfrCellRange lwfr_overlap_new_cells(const LwfrAxisPair *pair, int old_cell) {
    const LwfrAxis *new = pair->new.axis;
    return (LwfrCellRange){lwfr_axis_cell(new, lwfr_axis_face(pair->old.axis, old_cell)),
                           lwfr_axis_cell(new, lwfr_axis_face(pair->old.axis, old_cell + 1)) + 1};
}

static double node_area(const LwfrPoints *points, int cell, int node) {
    return lwfr_points_area(points, lwfr_axis_position(points->axis, cell, points->node[node]));
}

LwfrShares lwfr_overlap_mean(const LwfrPoints *points, int cell) {
    LwfrShares shares = {0};
    double sum = 0;
    for (int n = 0; n < points->nodes; n++) {
        sum += shares.of[n] = points->weight[n] * node_area(points, cell, n);
    }
    for (int n = 0; n < points->nodes; n++) {
        shares.of[n] /= sum;
    }
    return shares;
}

bool lwfr_overlap_find(const LwfrAxisPair *pair, int old_cell, int new_cell, LwfrOverlap *overlap) {
    const LwfrPoints *old = &pair->old;
    const LwfrPoints *new = &pair->new;
    /* These count from 0 to 1 across the old cell. */
    double origin = lwfr_axis_face(old->axis, old_cell);
    double width = lwfr_axis_face(old->axis, old_cell + 1) - origin;
    double lower = (place_face(pair, new_cell) - origin) / width;
    double upper = (place_face(pair, new_cell + 1) - origin) / width;
    double first = fmax(lower, 0);
    double length = fmin(upper, 1) - first;
    *overlap = (LwfrOverlap){0};
    if (lower == 0 && upper == 1 && old->nodes == new->nodes) {
        overlap->mean = lwfr_overlap_mean(old, old_cell);
        for (int n = 0; n < old->nodes; n++) {
            overlap->projection[n].of[n] = 1;
        }
        return true;
    }
    double mean_area = 0;
    for (int s = 0; length > 0 && s < LWFR_OVERLAP_SAMPLES; s++) {
        double xi = first + length * pair->xi[s];
        double weight = pair->weight[s] * lwfr_points_area(old, origin + xi * width);
        double from[MAX_NODES];
        double to[MAX_NODES];
        lwfr_lagrange_values(old->nodes, old->node, xi, from);
        lwfr_lagrange_values(new->nodes, new->node, (xi - lower) / (upper - lower), to);
        for (int m = 0; m < new->nodes; m++) {
            to[m] *=
                length / (upper - lower) * weight / (new->weight[m] * node_area(new, new_cell, m));
        }
        mean_area += weight;
        for (int n = 0; n < old->nodes; n++) {
            overlap->mean.of[n] += weight * from[n];
            for (int m = 0; m < new->nodes; m++) {
                overlap->projection[m].of[n] += to[m] * from[n];
            }
        }
    }
    for (int n = 0; length > 0 && n < old->nodes; n++) {
        overlap->mean.of[n] /= mean_area;
    }
    return length > 0;
}
