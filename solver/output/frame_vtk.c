/* A frame as a VTK rectilinear grid whose points are the solution points.
 *
 * The XML is followed by raw arrays, each after its size in bytes: x, y, z, then the fields. Their
 * places are known in advance, so each strip is read once and dealt out to them. */
#include <stdint.h>
#include <stdio.h>

#include "solver/output/frame.h"
#include "solver/output/strip.h"
#include "solver/try.h"

typedef struct {
    LwfrFile *file;
    int dimensions, count;
    LwfrPoints points[LWFR_AXES];
    const char *names[LWFR_AXES + LWFR_MAX_FIELDS];
    uint64_t bytes[LWFR_AXES + LWFR_MAX_FIELDS];
    size_t offsets[LWFR_AXES + LWFR_MAX_FIELDS + 1]; /* from `origin`; one more marks the end */
    size_t origin;                                   /* of the arrays in the file */
} Grid;

static Grid lay_out(LwfrFile *file, const LwfrProblem *problem) {
    Grid grid = {
        .file = file,
        .dimensions = problem->dimensions,
        .names = {"x", "y", "z"},
    };
    lwfr_points_along_all(problem, grid.points);
    grid.count = LWFR_AXES + lwfr_field_names(problem, grid.names + LWFR_AXES);
    const size_t lengths[LWFR_AXES] = {grid.points[0].count, grid.points[1].count,
                                       grid.points[2].count};
    for (int a = 0; a < grid.count; a++) {
        grid.bytes[a] =
            sizeof(double) * (a < LWFR_AXES ? lengths[a] : lengths[0] * lengths[1] * lengths[2]);
        grid.offsets[a + 1] = grid.offsets[a] + sizeof *grid.bytes + grid.bytes[a];
    }
    return grid;
}

/* The names are identifiers, and so need no escaping. */
static LwfrStatus declare(const Grid *grid, int first, int end, LwfrError *error) {
    for (int a = first; a < end; a++) {
        LWFR_TRY(lwfr_file_print(
            grid->file, error,
            "<DataArray type=\"Float64\" Name=\"%s\" format=\"appended\" offset=\"%zu\"/>\n",
            grid->names[a], grid->offsets[a]));
    }
    return LWFR_OK;
}

/* VTK and ParaView look for the first name, and VisIt for the second. */
static LwfrStatus write_time(LwfrFile *file, double time, LwfrError *error) {
    static const char *const names[] = {"TimeValue", "TIME"};
    LWFR_TRY(lwfr_file_print(file, error, "<FieldData>\n"));
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        LWFR_TRY(lwfr_file_print(file, error,
                                 "<DataArray type=\"Float64\" Name=\"%s\" NumberOfTuples=\"1\" "
                                 "format=\"ascii\">%.17g</DataArray>\n",
                                 names[i], time));
    }
    return lwfr_file_print(file, error, "</FieldData>\n");
}

static LwfrStatus write_header(const Grid *grid, double time, LwfrError *error) {
    LwfrFile *file = grid->file;
    char extent[80];
    snprintf(extent, sizeof extent, "0 %zu 0 %zu 0 %zu", grid->points[0].count - 1,
             grid->points[1].count - 1, grid->points[2].count - 1);
    LWFR_TRY(lwfr_file_print(file, error,
                             "<?xml version=\"1.0\"?>\n"
                             "<VTKFile type=\"RectilinearGrid\" version=\"1.0\" byte_order=\"%s\" "
                             "header_type=\"UInt64\">\n"
                             "<RectilinearGrid WholeExtent=\"%s\">\n",
                             __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
                             extent));
    LWFR_TRY(write_time(file, time, error));
    LWFR_TRY(lwfr_file_print(file, error, "<Piece Extent=\"%s\">\n<PointData Scalars=\"%s\">\n",
                             extent, grid->names[LWFR_AXES]));
    LWFR_TRY(declare(grid, LWFR_AXES, grid->count, error));
    LWFR_TRY(lwfr_file_print(file, error, "</PointData>\n<Coordinates>\n"));
    LWFR_TRY(declare(grid, 0, LWFR_AXES, error));
    return lwfr_file_print(file, error,
                           "</Coordinates>\n</Piece>\n</RectilinearGrid>\n"
                           "<AppendedData encoding=\"raw\">\n_");
}

static LwfrStatus write_axis(const Grid *grid, int axis, LwfrError *error) {
    const uint64_t *bytes = &grid->bytes[axis];
    LWFR_TRY(lwfr_file_write(grid->file, (const char *)bytes, sizeof *bytes, error));
    for (size_t i = 0; i < *bytes / sizeof(double); i++) {
        double place = axis < grid->dimensions ? lwfr_points_position(&grid->points[axis], i) : 0;
        LWFR_TRY(lwfr_file_write(grid->file, (const char *)&place, sizeof place, error));
    }
    return LWFR_OK;
}

static LwfrStatus write_strip(void *context, const LwfrStrip *strip, LwfrError *error) {
    const Grid *grid = context;
    size_t row = strip->start[2] * strip->points[1].count + strip->start[1];
    size_t before = sizeof(double) * (row * strip->points[0].count + strip->start[0]);
    size_t size = sizeof(double) * strip->count[0] * strip->count[1];
    for (int f = 0; f < strip->field_count; f++) {
        const uint64_t *bytes = &grid->bytes[LWFR_AXES + f];
        size_t array = grid->origin + grid->offsets[LWFR_AXES + f];
        if (before == 0) {
            LWFR_TRY(lwfr_file_write_at(grid->file, array, bytes, sizeof *bytes, error));
        }
        LWFR_TRY(lwfr_file_write_at(grid->file, array + sizeof *bytes + before, strip->fields[f],
                                    size, error));
    }
    return LWFR_OK;
}

LwfrStatus lwfr_frame_write_vtk(LwfrFile *file, const void *content, LwfrError *error) {
    static const char ending[] = "\n</AppendedData>\n</VTKFile>\n";
    const LwfrFrame *frame = content;
    Grid grid = lay_out(file, frame->problem);
    LWFR_TRY(write_header(&grid, lwfr_solver_record(frame->solver)->time, error));
    grid.origin = lwfr_file_written(file);
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        LWFR_TRY(write_axis(&grid, axis, error));
    }
    LWFR_TRY(lwfr_strips_visit(frame->problem, frame->solver, write_strip, &grid, error));
    return lwfr_file_write_at(file, grid.origin + grid.offsets[grid.count], ending,
                              sizeof ending - 1, error);
}
