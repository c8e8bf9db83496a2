/* A cell's volume is the product of its extents along the axes, times the geometry's angle. */
#ifndef LWFR_SOLVER_MESH_VOLUME_H
#define LWFR_SOLVER_MESH_VOLUME_H

#include <math.h>

#include "solver/problem.h"

static inline double lwfr_geometry_angle(LwfrGeometry geometry) {
    return geometry == LWFR_CARTESIAN ? 1 : geometry == LWFR_CYLINDRICAL ? 2 * M_PI : 4 * M_PI;
}

/* The mean of r^k between two radii. */
static inline double lwfr_mean_area(LwfrGeometry geometry, double inner, double outer) {
    return geometry == LWFR_CARTESIAN     ? 1
           : geometry == LWFR_CYLINDRICAL ? (inner + outer) / 2
                                          : (inner * inner + inner * outer + outer * outer) / 3;
}

/* The width, and along x that times the mean area. */
static inline double lwfr_cell_extent(const LwfrProblem *problem, int axis, int cell) {
    const LwfrAxis *along = &problem->axes[axis];
    double width = lwfr_axis_width(along, cell);
    if (axis > 0 || problem->geometry == LWFR_CARTESIAN) {
        return width;
    }
    return width * lwfr_mean_area(problem->geometry, lwfr_axis_position(along, cell, 0),
                                  lwfr_axis_position(along, cell, 1));
}

#endif
