#include "solver/view/frame_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <netcdf.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "solver/mesh/basis.h"
#include "solver/try.h"

_Static_assert(LWFR_FIELD_NAME_SIZE == NC_MAX_NAME + 1, "any name fits");

static const char *const axis_names[] = {"x", "y"};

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

/* The mesh follows from the first and the last point, and all the others must agree. */
static LwfrStatus read_axis(LwfrFrameFile *file, int a, LwfrError *error) {
    enum { PIECE = 4096 };
    int variable = 0;
    size_t length = 0;
    size_t nodes = (size_t)file->nodes[a];
    LWFR_TRY(find_coordinate(file, axis_names[a], &variable, &length, error));
    if (length == 0 || length % nodes != 0 || length > INT_MAX) {
        return refuse("it does not hold whole cells along", axis_names[a], error);
    }
    double node[LWFR_MAX_DEGREE + 1];
    double weight[LWFR_MAX_DEGREE + 1];
    double ends[2];
    lwfr_gauss_rule((int)nodes, node, weight);
    LWFR_TRY(check(nc_get_var1_double(file->id, variable, &(size_t){0}, &ends[0]), error));
    LWFR_TRY(check(nc_get_var1_double(file->id, variable, &(size_t){length - 1}, &ends[1]), error));
    int cells = (int)(length / nodes);
    double spacing = (ends[1] - ends[0]) / (cells - 2 * node[0]);
    LwfrAxis *axis = &file->axes[a];
    *axis = (LwfrAxis){
        .lower = ends[0] - node[0] * spacing, .upper = ends[1] + node[0] * spacing, .cells = cells};
    double slack = 1e-9 * spacing + lwfr_axis_slack(axis);
    for (size_t first = 0; first < length; first += PIECE) {
        double places[PIECE];
        size_t count = MIN(PIECE, length - first);
        LWFR_TRY(check(nc_get_vara_double(file->id, variable, &first, &count, places), error));
        for (size_t i = first; i < first + count; i++) {
            double expected = lwfr_axis_position(axis, (int)(i / nodes), node[i % nodes]);
            if (!(spacing > 0 && fabs(places[i - first] - expected) <= slack)) {
                return refuse("its points are not the solution points of a mesh along",
                              axis_names[a], error);
            }
        }
    }
    return LWFR_OK;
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
    file->dimensions = nc_inq_dimid(file->id, "y", &(int){0}) == NC_NOERR ? 2 : 1;
    for (int a = 0; a < file->dimensions; a++) {
        file->nodes[a] = degree + 1;
        LWFR_TRY(read_axis(file, a, error));
    }
    return LWFR_OK;
}

LwfrStatus lwfr_frame_file_open(const char *path, LwfrFrameFile *file, LwfrError *error) {
    *file = (LwfrFrameFile){.id = -1, .axes = {[1] = {.upper = 1, .cells = 1}}, .nodes = {1, 1}};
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
    file->id = file->descriptor = -1;
}

bool lwfr_frame_file_is_field(const LwfrFrameFile *file, int variable,
                              char name[LWFR_FIELD_NAME_SIZE]) {
    int rank = 0;
    int shape[NC_MAX_VAR_DIMS];
    bool fits = nc_inq_var(file->id, variable, name, NULL, &rank, shape, NULL) == NC_NOERR &&
                rank == 1 + file->dimensions;
    for (int a = 0; fits && a <= file->dimensions; a++) {
        int dimension = -1;
        nc_inq_dimid(file->id, a < file->dimensions ? axis_names[a] : "time", &dimension);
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
    size_t corner[3] = {0};
    size_t extent[3] = {1};
    for (int a = 0; a < file->dimensions; a++) {
        corner[file->dimensions - a] = start[a];
        extent[file->dimensions - a] = count[a];
    }
    return check(nc_get_vara_double(file->id, variable, corner, extent, values), error);
}
