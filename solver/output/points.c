#include "solver/output/points.h"

#include <math.h>

#include "solver/mesh/basis.h"
#include "solver/mesh/volume.h"

const char *const lwfr_geometry_names[] = {[LWFR_CARTESIAN] = "cartesian",
                                           [LWFR_CYLINDRICAL] = "cylindrical",
                                           [LWFR_SPHERICAL] = "spherical"};

const char *lwfr_axis_name(int axis) {
    static const char *const names[LWFR_AXES] = {"x", "y", "z"};
    return names[axis];
}

LwfrPoints lwfr_points_make(const LwfrAxis *axis, LwfrGeometry geometry, int nodes) {
    LwfrPoints points = {
        .axis = axis, .geometry = geometry, .nodes = nodes, .count = (size_t)axis->cells * nodes};
    lwfr_gauss_rule(nodes, points.node, points.weight);
    return points;
}

LwfrPoints lwfr_points_along(const LwfrProblem *problem, int axis) {
    return lwfr_points_make(&problem->axes[axis], axis == 0 ? problem->geometry : LWFR_CARTESIAN,
                            axis < problem->dimensions ? problem->scheme.degree + 1 : 1);
}

void lwfr_points_along_all(const LwfrProblem *problem, LwfrPoints *points) {
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        points[axis] = lwfr_points_along(problem, axis);
    }
}

double lwfr_points_position(const LwfrPoints *points, size_t index) {
    return lwfr_axis_position(points->axis, (int)(index / points->nodes),
                              points->node[index % points->nodes]);
}

double lwfr_points_weight(const LwfrPoints *points, size_t index) {
    double length = points->weight[index % points->nodes] *
                    lwfr_axis_width(points->axis, (int)(index / points->nodes));
    return points->geometry == LWFR_CARTESIAN
               ? length
               : length * lwfr_geometry_angle(points->geometry) *
                     lwfr_points_area(points, lwfr_points_position(points, index));
}

LwfrLocation lwfr_points_locate(const LwfrPoints *points, double coordinate) {
    const LwfrAxis *axis = points->axis;
    if (axis->faces != NULL) {
        int cell = lwfr_axis_cell(axis, coordinate);
        return lwfr_points_within(points, cell,
                                  (coordinate - axis->faces[cell]) / lwfr_axis_width(axis, cell));
    }
    double cells = (coordinate - axis->lower) / lwfr_axis_width(axis, 0);
    int cell = (int)fmin(fmax(floor(cells), 0), axis->cells - 1);
    return lwfr_points_within(points, cell, cells - cell);
}

LwfrLocation lwfr_points_within(const LwfrPoints *points, int cell, double xi) {
    LwfrLocation location = {.coordinate = lwfr_axis_position(points->axis, cell, xi),
                             .cell = cell};
    lwfr_lagrange_values(points->nodes, points->node, xi, location.lagrange);
    for (int n = 1; n < points->nodes; n++) {
        if (fabs(points->node[n] - xi) < fabs(points->node[location.nearest] - xi)) {
            location.nearest = n;
        }
    }
    return location;
}

/* Fills at[2] with the one or two cells that hold a coordinate, and returns their number. */
static int find_cells(const LwfrPoints *points, bool periodic, double coordinate,
                      LwfrLocation *at) {
    const LwfrAxis *axis = points->axis;
    int face = lwfr_axis_cell(axis, coordinate);
    face += coordinate > lwfr_axis_position(axis, face, 0.5);
    if (fabs(coordinate - lwfr_axis_face(axis, face)) > lwfr_axis_slack(axis)) {
        at[0] = lwfr_points_locate(points, coordinate);
        return 1;
    }
    int count = 0;
    if (face > 0 || periodic) {
        at[count++] = lwfr_points_within(points, face > 0 ? face - 1 : axis->cells - 1, 1);
    }
    if (face < axis->cells || periodic) {
        at[count++] = lwfr_points_within(points, face < axis->cells ? face : 0, 0);
    }
    /* Across a periodic boundary a formula is still taken at the place itself. */
    at[0].coordinate = at[1].coordinate = coordinate;
    return count;
}

int lwfr_points_find_holders(const LwfrProblem *problem, const LwfrPoints *points,
                             const double *place,
                             LwfrLocation holders[LWFR_MAX_HOLDERS][LWFR_AXES]) {
    LwfrLocation at[LWFR_AXES][2] = {[1][0].lagrange = {1}, [2][0].lagrange = {1}};
    int count[LWFR_AXES] = {1, 1, 1};
    for (ptrdiff_t a = 0; a < problem->dimensions; a++) {
        const LwfrBoundary *side = &problem->boundary[2 * a];
        bool periodic = side->piece_count > 0 && side->pieces[0].type == LWFR_BOUNDARY_PERIODIC;
        count[a] = find_cells(&points[a], periodic, place[a], at[a]);
    }
    int found = 0;
    for (int n = 0; n < count[0] * count[1] * count[2]; n++) {
        int cell[LWFR_AXES];
        for (int a = 0, rest = n; a < LWFR_AXES; rest /= count[a++]) {
            holders[found][a] = at[a][rest % count[a]];
            cell[a] = holders[found][a].cell;
        }
        found += !lwfr_cell_is_solid(problem, cell);
    }
    return found;
}
