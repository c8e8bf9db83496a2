/* A frame as a netCDF file, following the CF conventions. More programs read the 64-bit offset
 * format, so the 64-bit data format is only for fields that outgrow it. */
#include <math.h>
#include <netcdf.h>
#include <string.h>
#include <sys/param.h>

#include "solver/output/frame.h"
#include "solver/output/strip.h"
#include "solver/try.h"
#include "solver/version.h"

/* The library reads and rewrites a block at both ends of every piece that we put. */
enum { BLOCK_BYTES = 1 << 15, AXIS_PIECE = 4096 };

typedef struct {
    const LwfrFrame *frame;
    LwfrFile *file;
    int id;
    int failure; /* the library's first, after which the other calls' results mean nothing */
    int time, position[LWFR_AXES], weight[LWFR_AXES], fields[LWFR_MAX_FIELDS];
} Dataset;

static void note(Dataset *set, int result) {
    if (set->failure == NC_NOERR) {
        set->failure = result;
    }
}

static LwfrStatus outcome(const Dataset *set, LwfrError *error) {
    if (set->failure == NC_NOERR) {
        return LWFR_OK;
    }
    return lwfr_file_fail(set->file, nc_strerror(set->failure), error);
}

static void put_text(Dataset *set, int variable, const char *name, const char *text) {
    note(set, nc_put_att_text(set->id, variable, name, strlen(text), text));
}

static int define(Dataset *set, const char *name, const char *meaning, int rank, const int *shape) {
    int variable = 0;
    note(set, nc_def_var(set->id, name, NC_DOUBLE, rank, shape, &variable));
    put_text(set, variable, "long_name", meaning);
    return variable;
}

/* It gets no `axis`, since VTK and ParaView take X and Y there for longitude and latitude. */
static void define_axis(Dataset *set, int axis, int *dimension) {
    static const char *const weights[] = {"weight_x", "weight_y", "weight_z"};
    const char *name = lwfr_axis_name(axis);
    note(set,
         nc_def_dim(set->id, name, lwfr_points_along(set->frame->problem, axis).count, dimension));
    set->position[axis] = define(set, name, name, 1, dimension);
    set->weight[axis] = define(set, weights[axis], "quadrature weight", 1, dimension);
}

static void define_variables(Dataset *set) {
    static const char *const coordinates[] = {"weight_x", "weight_y weight_x",
                                              "weight_z weight_y weight_x"};
    const LwfrProblem *problem = set->frame->problem;
    int shape[1 + LWFR_AXES] = {0};
    note(set, nc_def_dim(set->id, "time", NC_UNLIMITED, &shape[0]));
    set->time = define(set, "time", "time", 1, shape);
    /* Time has no units here, so this is all by which readers can know it. */
    put_text(set, set->time, "axis", "T");
    for (int axis = problem->dimensions - 1; axis >= 0; axis--) {
        define_axis(set, axis, &shape[problem->dimensions - axis]);
    }
    const char *names[LWFR_MAX_FIELDS];
    int count = lwfr_field_names(problem, names);
    for (int f = 0; f < count; f++) {
        set->fields[f] = define(set, names[f], names[f], 1 + problem->dimensions, shape);
        /* As coordinates, the weights gain no time axis when frames are joined. */
        put_text(set, set->fields[f], "coordinates", coordinates[problem->dimensions - 1]);
        if (problem->solid != NULL) {
            note(set, nc_put_att_double(set->id, set->fields[f], "_FillValue", NC_DOUBLE, 1,
                                        &(double){NAN}));
        }
    }
}

static void define_attributes(Dataset *set) {
    const LwfrProblem *problem = set->frame->problem;
    put_text(set, NC_GLOBAL, "Conventions", "CF-1.8");
    put_text(set, NC_GLOBAL, "source", "lwfr " LWFR_VERSION);
    put_text(set, NC_GLOBAL, "version", LWFR_VERSION);
    put_text(set, NC_GLOBAL, "equation", problem->equation.name);
    note(set, nc_put_att_int(set->id, NC_GLOBAL, "degree", NC_INT, 1, &problem->scheme.degree));
    if (problem->geometry != LWFR_CARTESIAN) {
        put_text(set, NC_GLOBAL, "geometry", lwfr_geometry_names[problem->geometry]);
    }
    put_text(set, NC_GLOBAL, "job", set->frame->job);
}

static void put_axis(Dataset *set, int variable, const LwfrPoints *points,
                     double (*value_at)(const LwfrPoints *, size_t)) {
    double values[AXIS_PIECE];
    for (size_t start = 0; start < points->count; start += AXIS_PIECE) {
        size_t count = MIN(AXIS_PIECE, points->count - start);
        for (size_t i = 0; i < count; i++) {
            values[i] = value_at(points, start + i);
        }
        note(set, nc_put_vara_double(set->id, variable, &start, &count, values));
    }
}

static void put_coordinates(Dataset *set) {
    const LwfrProblem *problem = set->frame->problem;
    for (int axis = problem->dimensions - 1; axis >= 0; axis--) {
        LwfrPoints points = lwfr_points_along(problem, axis);
        put_axis(set, set->position[axis], &points, lwfr_points_position);
        put_axis(set, set->weight[axis], &points, lwfr_points_weight);
    }
    size_t first = 0;
    const LwfrRecord *record = lwfr_solver_record(set->frame->solver);
    note(set, nc_put_var1_double(set->id, set->time, &first, &record->time));
}

static LwfrStatus put_strip(void *context, const LwfrStrip *strip, LwfrError *error) {
    Dataset *set = context;
    int dimensions = set->frame->problem->dimensions;
    size_t start[1 + LWFR_AXES] = {0};
    size_t count[1 + LWFR_AXES] = {1};
    for (int a = 0; a < dimensions; a++) {
        start[dimensions - a] = strip->start[a];
        count[dimensions - a] = strip->count[a];
    }
    for (int f = 0; f < strip->field_count; f++) {
        note(set, nc_put_vara_double(set->id, set->fields[f], start, count, strip->fields[f]));
    }
    return outcome(set, error);
}

static LwfrStatus fill(Dataset *set, LwfrError *error) {
    int earlier_mode = 0;
    note(set, nc_set_fill(set->id, NC_NOFILL, &earlier_mode));
    define_variables(set);
    define_attributes(set);
    note(set, nc_enddef(set->id));
    LWFR_TRY(outcome(set, error));
    put_coordinates(set);
    LWFR_TRY(lwfr_strips_visit(set->frame->problem, set->frame->solver, put_strip, set, error));
    /* Closing alone would not report a failure to write the last block. */
    note(set, nc_sync(set->id));
    return outcome(set, error);
}

static int format_of(const LwfrFrame *frame) {
    uint64_t bytes = sizeof(double) * (uint64_t)lwfr_problem_elements(frame->problem) *
                     lwfr_problem_element_points(frame->problem);
    return bytes > frame->offset_format_bytes ? NC_64BIT_DATA : NC_64BIT_OFFSET;
}

LwfrStatus lwfr_frame_write_netcdf(LwfrFile *file, const void *content, LwfrError *error) {
    Dataset set = {.frame = content, .file = file};
    size_t block = BLOCK_BYTES;
    note(&set,
         nc__create(lwfr_file_path(file), NC_CLOBBER | format_of(set.frame), 0, &block, &set.id));
    LWFR_TRY(outcome(&set, error));
    if (fill(&set, error) != LWFR_OK) {
        nc_abort(set.id);
        return error->status;
    }
    note(&set, nc_close(set.id));
    return outcome(&set, error);
}
