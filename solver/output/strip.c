#include "solver/output/strip.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "solver/basis.h"

/* Large enough for efficient writes, and small enough to stay in the cache. */
enum { STRIP_POINTS = 1 << 15 };

enum { MAX_ELEMENT_POINTS = (LWFR_MAX_DEGREE + 1) * (LWFR_MAX_DEGREE + 1) };

LwfrPoints lwfr_points_along(const LwfrProblem *problem, int axis) {
    LwfrPoints points = {
        .axis = &problem->axes[axis],
        .nodes = axis < problem->dimensions ? problem->scheme.degree + 1 : 1,
    };
    points.count = (size_t)points.axis->cells * points.nodes;
    lwfr_gauss_rule(points.nodes, points.node, points.weight);
    return points;
}

double lwfr_points_position(const LwfrPoints *points, size_t index) {
    return lwfr_axis_position(points->axis, (int)(index / points->nodes),
                              points->node[index % points->nodes]);
}

double lwfr_points_weight(const LwfrPoints *points, size_t index) {
    return points->weight[index % points->nodes] * lwfr_axis_spacing(points->axis);
}

/* Reads the element whose first point is (x, y) of the strip. False if a value is not finite. */
static bool read_element(const LwfrEquation *equation, const LwfrSolver *solver, LwfrStrip *strip,
                         size_t x, size_t y) {
    int columns = strip->points[0].nodes;
    int rows = strip->points[1].nodes;
    double u[MAX_ELEMENT_POINTS * LWFR_MAX_VARIABLES];
    double fields[LWFR_MAX_FIELDS];
    fields[equation->variable_count] = lwfr_solver_read(
        solver, (int)((strip->start[0] + x) / columns), (int)((strip->start[1] + y) / rows), u);
    bool finite = true;
    for (int q = 0; q < rows; q++) {
        for (int p = 0; p < columns; p++) {
            equation->to_primitive(equation, u + (q * columns + p) * equation->variable_count,
                                   fields);
            size_t point = (y + q) * strip->count[0] + x + p;
            for (int f = 0; f < strip->field_count; f++) {
                strip->fields[f][point] = fields[f];
                finite &= isfinite(fields[f]) != 0;
            }
        }
    }
    return finite;
}

static LwfrStatus read_strip(const LwfrProblem *problem, const LwfrSolver *solver, LwfrStrip *strip,
                             LwfrError *error) {
    for (size_t y = 0; y < strip->count[1]; y += strip->points[1].nodes) {
        for (size_t x = 0; x < strip->count[0]; x += strip->points[0].nodes) {
            if (read_element(&problem->equation, solver, strip, x, y)) {
                continue;
            }
            char y_text[32] = "";
            if (problem->dimensions == 2) {
                snprintf(y_text, sizeof y_text, ", y = %g",
                         lwfr_points_position(&strip->points[1], strip->start[1] + y));
            }
            return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                             "the solution is not finite near x = %g%s at t = %g",
                             lwfr_points_position(&strip->points[0], strip->start[0] + x), y_text,
                             lwfr_solver_record(solver)->time);
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_strips_visit(const LwfrProblem *problem, const LwfrSolver *solver,
                             LwfrStripVisitor *visitor, void *context, LwfrError *error) {
    LwfrStrip strip = {
        .points = {lwfr_points_along(problem, 0), lwfr_points_along(problem, 1)},
        .field_count = problem->equation.variable_count + 1,
    };
    int along = problem->dimensions - 1;
    const LwfrPoints *points = &strip.points[along];
    size_t width = strip.count[1 - along] = strip.points[1 - along].count;
    size_t cells = MAX(1, STRIP_POINTS / (width * points->nodes));
    size_t length = MIN(cells * points->nodes, points->count);

    double *values = malloc(strip.field_count * length * width * sizeof *values);
    if (values == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to read out the solution");
    }
    for (int f = 0; f < strip.field_count; f++) {
        strip.fields[f] = values + f * length * width;
    }
    LwfrStatus status = LWFR_OK;
    for (size_t start = 0; start < points->count && status == LWFR_OK; start += length) {
        strip.start[along] = start;
        strip.count[along] = MIN(length, points->count - start);
        status = read_strip(problem, solver, &strip, error);
        if (status == LWFR_OK) {
            status = visitor(context, &strip, error);
        }
    }
    free(values);
    return status;
}
