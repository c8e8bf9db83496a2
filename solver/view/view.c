#include "solver/view/view.h"

#include <netcdf.h>
#include <stdlib.h>
#include <sys/param.h>

#include "solver/formula/program.h"
#include "solver/try.h"
#include "solver/view/place.h"

/* The elements of a row that are read at once, and the places that are sampled at once. */
enum { PIECE_CELLS = 1024, BATCH = 256 };

/* The file, and the piece of a row of elements that was read last. */
typedef struct {
    const LwfrProblem *problem;
    LwfrPoints points[2];
    double time;
    int id, field_count; /* of the primitive variables and alpha; outputs are computed anew */
    int variables[LWFR_MAX_FIELDS];
    int first_cell, cells;
    double *stored; /* [field][node in y][point in x] */
    double *u;      /* [cell][node in y][node in x][variable] */
} Reader;

static int find_variables(Reader *reader) {
    const char *names[LWFR_MAX_FIELDS] = {0};
    int variable = 0;
    int result = nc_inq_varid(reader->id, "time", &variable);
    if (result == NC_NOERR) {
        result = nc_get_var1_double(reader->id, variable, &(size_t){0}, &reader->time);
    }
    int alpha = lwfr_field_names(reader->problem, names) - 1;
    reader->field_count = reader->problem->equation.variable_count + 1;
    names[reader->field_count - 1] = names[alpha];
    for (int f = 0; result == NC_NOERR && f < reader->field_count; f++) {
        int rank = 0;
        result = nc_inq_varid(reader->id, names[f], &reader->variables[f]);
        nc_inq_varndims(reader->id, reader->variables[f], &rank);
        if (result == NC_NOERR && rank != 1 + reader->problem->dimensions) {
            result = NC_EBADDIM;
        }
    }
    return result;
}

static size_t piece_points(const Reader *reader) {
    return (size_t)reader->cells * (size_t)lwfr_problem_element_points(reader->problem);
}

static void convert_piece(Reader *reader) {
    const LwfrEquation *equation = &reader->problem->equation;
    size_t columns = (size_t)reader->points[0].nodes;
    size_t rows = (size_t)reader->points[1].nodes;
    size_t width = (size_t)reader->cells * columns;
    for (size_t point = 0; point < piece_points(reader); point++) {
        double primitive[LWFR_MAX_FIELDS];
        for (int f = 0; f < reader->field_count; f++) {
            primitive[f] = reader->stored[(size_t)f * piece_points(reader) + point];
        }
        size_t x = point % width;
        size_t place = (x / columns * rows + point / width) * columns + x % columns;
        equation->to_conserved(equation, primitive,
                               reader->u + place * (size_t)equation->variable_count);
    }
}

static int read_piece(Reader *reader, int row, int first_cell, int last_cell) {
    size_t columns = (size_t)reader->points[0].nodes;
    size_t rows = (size_t)reader->points[1].nodes;
    reader->first_cell = first_cell;
    reader->cells = MIN(PIECE_CELLS, last_cell - first_cell + 1);
    size_t start[3] = {0, (size_t)row * rows};
    size_t count[3] = {1, rows};
    start[reader->problem->dimensions] = (size_t)first_cell * columns;
    count[reader->problem->dimensions] = (size_t)reader->cells * columns;
    int result = NC_NOERR;
    for (int f = 0; result == NC_NOERR && f < reader->field_count; f++) {
        result = nc_get_vara_double(reader->id, reader->variables[f], start, count,
                                    reader->stored + (size_t)f * piece_points(reader));
    }
    if (result == NC_NOERR) {
        convert_piece(reader);
    }
    return result;
}

/* Fills in the grid's rows from `first` to `end`, which all cross one row of elements. */
static int view_band(Reader *reader, const LwfrGrid *grid, LwfrLocation *const *at, size_t first,
                     size_t end, double *const *fields) {
    const LwfrProblem *problem = reader->problem;
    size_t element =
        (size_t)lwfr_problem_element_points(problem) * problem->equation.variable_count;
    int alpha = lwfr_quantities_count(problem);
    reader->cells = 0;
    for (size_t i = 0; i < grid->count[0]; i++) {
        if (at[0][i].cell >= reader->first_cell + reader->cells || reader->cells == 0) {
            int last_cell = at[0][grid->count[0] - 1].cell;
            int result = read_piece(reader, at[1][first].cell, at[0][i].cell, last_cell);
            if (result != NC_NOERR) {
                return result;
            }
        }
        size_t cell = (size_t)(at[0][i].cell - reader->first_cell);
        for (size_t j = first; j < end; j++) {
            double values[LWFR_MAX_FIELDS];
            lwfr_element_evaluate(problem, reader->u + cell * element, &at[0][i], &at[1][j],
                                  reader->time, values);
            values[alpha] =
                reader->stored[(size_t)(reader->field_count - 1) * piece_points(reader) +
                               cell * (size_t)reader->points[0].nodes];
            for (int f = 0; f <= alpha; f++) {
                if (fields[f] != NULL) {
                    fields[f][j * grid->count[0] + i] = values[f];
                }
            }
        }
    }
    return NC_NOERR;
}

static int view_grid(Reader *reader, const LwfrGrid *grid, double *const *fields) {
    size_t most = (size_t)PIECE_CELLS * lwfr_problem_element_points(reader->problem);
    LwfrLocation *at[2] = {calloc(grid->count[0], sizeof(LwfrLocation)),
                           calloc(grid->count[1], sizeof(LwfrLocation))};
    reader->stored = calloc(most * (size_t)reader->field_count, sizeof(double));
    reader->u = calloc(most * LWFR_MAX_VARIABLES, sizeof(double));
    int result = at[0] && at[1] && reader->stored && reader->u ? NC_NOERR : NC_ENOMEM;
    for (int axis = 0; result == NC_NOERR && axis < 2; axis++) {
        for (size_t i = 0; i < grid->count[axis]; i++) {
            at[axis][i] = lwfr_points_locate(&reader->points[axis], grid->places[axis][i]);
        }
    }
    for (size_t first = 0, end = 0; result == NC_NOERR && first < grid->count[1]; first = end) {
        while (end < grid->count[1] && at[1][end].cell == at[1][first].cell) {
            end++;
        }
        result = view_band(reader, grid, at, first, end, fields);
    }
    free(at[0]);
    free(at[1]);
    free(reader->stored);
    free(reader->u);
    return result;
}

LwfrStatus lwfr_view_frame(const LwfrProblem *problem, const char *path, const LwfrGrid *grid,
                           double *time, double *const *fields, LwfrError *error) {
    Reader reader = {.problem = problem,
                     .points = {lwfr_points_along(problem, 0), lwfr_points_along(problem, 1)}};
    int result = nc_open(path, NC_NOWRITE, &reader.id);
    if (result == NC_NOERR) {
        result = find_variables(&reader);
        *time = reader.time;
        if (result == NC_NOERR) {
            result = view_grid(&reader, grid, fields);
        }
        nc_close(reader.id);
    }
    if (result != NC_NOERR) {
        return lwfr_fail(error, result == NC_ENOMEM ? LWFR_OUT_OF_MEMORY : LWFR_STORAGE,
                         "cannot read %s: %s", path, nc_strerror(result));
    }
    return LWFR_OK;
}

LwfrStatus lwfr_view_exact(const LwfrProblem *problem, const LwfrGrid *grid, double time,
                           double *const *fields, LwfrError *error) {
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    size_t stride = (size_t)quantities.count;
    size_t total = grid->count[0] * grid->count[1];
    LwfrSampler *sampler = NULL;
    LWFR_TRY(lwfr_sampler_create(problem->formulas, quantities.exact, stride, lwfr_simd_widest(),
                                 &sampler, error));
    for (size_t first = 0; first < total; first += BATCH) {
        size_t count = MIN(BATCH, total - first);
        double x[BATCH];
        double y[BATCH];
        double values[BATCH * LWFR_MAX_QUANTITIES];
        for (size_t i = 0; i < count; i++) {
            x[i] = grid->places[0][(first + i) % grid->count[0]];
            y[i] = grid->places[1][(first + i) / grid->count[0]];
        }
        lwfr_sampler_run(sampler, time, x, y, count, values);
        for (size_t v = 0; v < stride; v++) {
            for (size_t i = 0; fields[v] != NULL && i < count; i++) {
                fields[v][first + i] = values[i * stride + v];
            }
        }
    }
    lwfr_sampler_destroy(sampler);
    return LWFR_OK;
}
