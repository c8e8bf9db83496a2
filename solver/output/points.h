/* The solution points along one axis, and places between them. */
#ifndef LWFR_SOLVER_OUTPUT_POINTS_H
#define LWFR_SOLVER_OUTPUT_POINTS_H

#include "solver/problem.h"

/* An axis that the problem does not have has a single one, of weight 1. */
typedef struct {
    const LwfrAxis *axis;
    LwfrGeometry geometry; /* Cartesian, unless this is a radius */
    int nodes;             /* per cell */
    size_t count;
    double node[LWFR_MAX_DEGREE + 1], weight[LWFR_MAX_DEGREE + 1]; /* on [0, 1] */
} LwfrPoints;

LwfrPoints lwfr_points_make(const LwfrAxis *axis, LwfrGeometry geometry, int nodes);
LwfrPoints lwfr_points_along(const LwfrProblem *problem, int axis);

/* Fills points[LWFR_AXES]. */
void lwfr_points_along_all(const LwfrProblem *problem, LwfrPoints *points);

double lwfr_points_position(const LwfrPoints *points, size_t index);

/* The product of a point's weights along the axes is its volume, with the 2 pi or 4 pi. */
double lwfr_points_weight(const LwfrPoints *points, size_t index);

/* That of a face across the axis at a coordinate, per unit of angle. */
static inline double lwfr_points_area(const LwfrPoints *points, double coordinate) {
    return points->geometry == LWFR_CARTESIAN     ? 1
           : points->geometry == LWFR_CYLINDRICAL ? coordinate
                                                  : coordinate * coordinate;
}

/* The coordinate of a face, from 0 to the number of cells. */
static inline double lwfr_axis_face(const LwfrAxis *axis, int face) {
    return face < axis->cells ? lwfr_axis_position(axis, face, 0) : axis->upper;
}

/* "x", "y" or "z". */
const char *lwfr_axis_name(int axis);

/* As in jobs and frames. */
extern const char *const lwfr_geometry_names[LWFR_SPHERICAL + 1];

/* Where a coordinate lies along an axis. */
typedef struct {
    double coordinate;
    int cell;
    int nearest; /* node */
    double lagrange[LWFR_MAX_DEGREE + 1];
} LwfrLocation;

/* One on a face belongs to the cell above it. */
LwfrLocation lwfr_points_locate(const LwfrPoints *points, double coordinate);

/* The place at `xi`, in [0, 1], of a cell. */
LwfrLocation lwfr_points_within(const LwfrPoints *points, int cell, double xi);

enum { LWFR_MAX_HOLDERS = 1 << LWFR_AXES };

/* Finds the fluid elements that hold a place, and returns their number. They are several on a face,
 * an edge or a corner, across a periodic boundary too, and none inside a solid. */
int lwfr_points_find_holders(const LwfrProblem *problem, const LwfrPoints *points,
                             const double *place,
                             LwfrLocation holders[LWFR_MAX_HOLDERS][LWFR_AXES]);

#endif
