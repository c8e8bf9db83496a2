#include "solver/view/frame_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "solver/output/points.h"
#include "solver/try.h"

_Static_assert(LWFR_FIELD_NAME_SIZE == NC_MAX_NAME + 1, "any name fits");

static LwfrStatus check(int result, LwfrError *error) {
    if (result == NC_NOERR) {
        return LWFR_OK;
    }
    return lwfr_fail(error, result == NC_ENOMEM ? LWFR_OUT_OF_MEMORY : LWFR_INVALID_INPUT,
                     "the frame cannot be read (%s); give a frame-NNNN.nc that lwfr wrote",
                     nc_strerror(result));
}

static LwfrStatus refuse(const char *cause, const char *subject, LwfrError *error) {
    return lwfr_fail(error, LWFR_INVALID_INPUT,
                     "this is not a frame as lwfr writes them: %s \"%s\"", cause, subject);
}

/* The variable that runs along the dimension of the same name. */
static LwfrStatus find_coordinate(const LwfrFrameFile *file, const char *name, int *variable,
                                  size_t *length, LwfrError *error) {
    int rank = 0;
    int own = -1;
    int dimension = 0;
    if (nc_inq_dimid(file->id, name, &dimension) != NC_NOERR ||
        nc_inq_varid(file->id, name, variable) != NC_NOERR ||
        nc_inq_varndims(file->id, *variable, &rank) != NC_NOERR || rank != 1 ||
        nc_inq_vardimid(file->id, *variable, &own) != NC_NOERR || own != dimension) {
        return refuse("it has no dimension and coordinate", name, error);
    }
    return check(nc_inq_dimlen(file->id, dimension, length), error);
}

static LwfrStatus read_time(LwfrFrameFile *file, LwfrError *error) {
    int variable = 0;
    size_t length = 0;
    LWFR_TRY(find_coordinate(file, "time", &variable, &length, error));
    if (length != 1) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "this file holds %zu times; give a single frame, such as frame-0003.nc",
                         length);
    }
    LWFR_TRY(check(nc_get_var_double(file->id, variable, &file->time), error));
    return isfinite(file->time) ? LWFR_OK : refuse("it has no finite", "time", error);
}

/* Whether places[] are the solution points. */
static bool are_points(const LwfrPoints *points, const double *places) {
    bool agree = true;
    for (size_t i = 0; agree && i < points->count; i++) {
        double width = lwfr_axis_width(points->axis, (int)(i / points->nodes));
        agree = width > 0 && fabs(places[i] - lwfr_points_position(points, i)) <=
                                 1e-12 * width + 2 * lwfr_axis_slack(points->axis);
    }
    return agree;
}

/* The ends of a run of even cells follow from its first and last point. */
static LwfrAxis span_of(const LwfrPoints *points, const double *places, int cells) {
    double first = places[0];
    double last = places[(size_t)cells * points->nodes - 1];
    double margin = points->node[0] * (last - first) / (cells - 2 * points->node[0]);
    return (LwfrAxis){.lower = first - margin, .upper = last + margin, .cells = cells};
}

static LwfrStatus find_mesh(LwfrFrameFile *file, int a, const double *places, LwfrError *error) {
    LwfrAxis *axis = &file->axes[a];
    LwfrPoints points = lwfr_points_make(axis, LWFR_CARTESIAN, file->nodes[a]);
    *axis = span_of(&points, places, axis->cells);
    if (are_points(&points, places)) {
        return LWFR_OK;
    }
    axis->faces = calloc((size_t)axis->cells + 1, sizeof *axis->faces);
    if (axis->faces == NULL) {
        return check(NC_ENOMEM, error);
    }
    for (int cell = 0; cell < axis->cells; cell++) {
        LwfrAxis own = span_of(&points, places + (size_t)cell * points.nodes, 1);
        axis->faces[cell] = own.lower;
        axis->faces[cell + 1] = axis->upper = own.upper;
    }
    axis->lower = axis->faces[0];
    return are_points(&points, places)
               ? LWFR_OK
               : refuse("its points are not the solution points of a mesh along", lwfr_axis_name(a),
                        error);
}

static LwfrStatus read_axis(LwfrFrameFile *file, int a, LwfrError *error) {
    int variable = 0;
    size_t length = 0;
    LWFR_TRY(find_coordinate(file, lwfr_axis_name(a), &variable, &length, error));
    if (length == 0 || length % (size_t)file->nodes[a] != 0 || length > INT_MAX) {
        return refuse("it does not hold whole cells along", lwfr_axis_name(a), error);
    }
    file->axes[a].cells = (int)length / file->nodes[a];
    double *places = calloc(length, sizeof *places);
    if (places == NULL) {
        return check(NC_ENOMEM, error);
    }
    LwfrStatus status = check(nc_get_var_double(file->id, variable, places), error);
    if (status == LWFR_OK) {
        status = find_mesh(file, a, places, error);
    }
    free(places);
    return status;
}

static LwfrStatus read_geometry(LwfrFrameFile *file, LwfrError *error) {
    char name[32] = "";
    size_t length = 0;
    if (nc_inq_attlen(file->id, NC_GLOBAL, "geometry", &length) != NC_NOERR) {
        return LWFR_OK;
    }
    if (length < sizeof name) {
        nc_get_att_text(file->id, NC_GLOBAL, "geometry", name);
    }
    for (file->geometry = LWFR_CARTESIAN; file->geometry <= LWFR_SPHERICAL; file->geometry++) {
        if (strcmp(name, lwfr_geometry_names[file->geometry]) == 0) {
            return LWFR_OK;
        }
    }
    return refuse("it has an unknown", "geometry", error);
}

/* Beyond the end of a file in the classic formats, the library reads zeros without a word. */
static LwfrStatus check_whole(const LwfrFrameFile *file, LwfrError *error) {
    int format = 0;
    size_t job_bytes = 0;
    nc_inq_format(file->id, &format);
    nc_inq_attlen(file->id, NC_GLOBAL, "job", &job_bytes);
    double least = (double)job_bytes;
    for (int variable = 0; variable < file->variable_count; variable++) {
        int rank = 0;
        int shape[NC_MAX_VAR_DIMS];
        nc_type type = NC_NAT;
        size_t length = 0;
        LWFR_TRY(check(nc_inq_var(file->id, variable, NULL, &type, &rank, shape, NULL), error));
        nc_inq_type(file->id, type, NULL, &length);
        double bytes = (double)length;
        for (int d = 0; d < rank; d++) {
            nc_inq_dimlen(file->id, shape[d], &length);
            bytes *= (double)length;
        }
        least += bytes;
    }
    if (file->bytes < least && format != NC_FORMAT_NETCDF4 && format != NC_FORMAT_NETCDF4_CLASSIC) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "the frame is cut short, at %.0f bytes of over %.0f; copy it again",
                         file->bytes, least);
    }
    return LWFR_OK;
}

static LwfrStatus read_layout(LwfrFrameFile *file, LwfrError *error) {
    int degree = 0;
    size_t count = 0;
    if (nc_inq_attlen(file->id, NC_GLOBAL, "degree", &count) != NC_NOERR || count != 1 ||
        nc_get_att_int(file->id, NC_GLOBAL, "degree", &degree) != NC_NOERR || degree < 1 ||
        degree > LWFR_MAX_DEGREE) {
        return refuse("it lacks the attribute", "degree", error);
    }
    LWFR_TRY(check(nc_inq_nvars(file->id, &file->variable_count), error));
    LWFR_TRY(check_whole(file, error));
    LWFR_TRY(read_time(file, error));
    LWFR_TRY(read_geometry(file, error));
    file->dimensions = 1;
    while (file->dimensions < LWFR_AXES &&
           nc_inq_dimid(file->id, lwfr_axis_name(file->dimensions), &(int){0}) == NC_NOERR) {
        file->dimensions++;
    }
    for (int a = 0; a < file->dimensions; a++) {
        file->nodes[a] = degree + 1;
        LWFR_TRY(read_axis(file, a, error));
    }
    return LWFR_OK;
}

LwfrStatus lwfr_frame_file_open(const char *path, LwfrFrameFile *file, LwfrError *error) {
    *file = (LwfrFrameFile){.id = -1, .nodes = {1, 1, 1}};
    file->axes[1] = file->axes[2] = (LwfrAxis){.upper = 1, .cells = 1};
    struct stat found;
    file->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file->descriptor < 0 || fstat(file->descriptor, &found) != 0) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "the frame cannot be opened (%s)",
                         strerror(errno));
    }
    if (!S_ISREG(found.st_mode)) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "this is not a file; name one frame, such as frame-0003.nc");
    }
    /* The library would take some names for addresses on the network. */
    char plain[64];
    snprintf(plain, sizeof plain, "/proc/self/fd/%d", file->descriptor);
    int id = -1;
    LWFR_TRY(check(nc_open(plain, NC_NOWRITE, &id), error));
    file->id = id;
    file->bytes = (double)found.st_size;
    return read_layout(file, error);
}

void lwfr_frame_file_close(LwfrFrameFile *file) {
    if (file->id >= 0) {
        nc_close(file->id);
    }
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
    for (int a = 0; a < LWFR_AXES; a++) {
        free(file->axes[a].faces);
    }
}

bool lwfr_frame_file_is_field(const LwfrFrameFile *file, int variable,
                              char name[LWFR_FIELD_NAME_SIZE]) {
    int rank = 0;
    int shape[NC_MAX_VAR_DIMS];
    bool fits = nc_inq_var(file->id, variable, name, NULL, &rank, shape, NULL) == NC_NOERR &&
                rank == 1 + file->dimensions;
    for (int a = 0; fits && a <= file->dimensions; a++) {
        int dimension = -1;
        nc_inq_dimid(file->id, a < file->dimensions ? lwfr_axis_name(a) : "time", &dimension);
        fits = shape[file->dimensions - a] == dimension;
    }
    return fits;
}

LwfrStatus lwfr_frame_file_find(const LwfrFrameFile *file, const char *name, int *variable,
                                LwfrError *error) {
    char own[LWFR_FIELD_NAME_SIZE];
    bool found = nc_inq_varid(file->id, name, variable) == NC_NOERR &&
                 lwfr_frame_file_is_field(file, *variable, own);
    return found ? LWFR_OK
                 : lwfr_fail(error, LWFR_INVALID_INPUT, "the frame has no field \"%s\"", name);
}

LwfrStatus lwfr_frame_file_read(const LwfrFrameFile *file, int variable, const size_t *start,
                                const size_t *count, double *values, LwfrError *error) {
    size_t corner[1 + LWFR_AXES] = {0};
    size_t extent[1 + LWFR_AXES] = {1};
    for (int a = 0; a < file->dimensions; a++) {
        corner[file->dimensions - a] = start[a];
        extent[file->dimensions - a] = count[a];
    }
    return check(nc_get_vara_double(file->id, variable, corner, extent, values), error);
}
