#include "solver/view/view.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <sys/param.h>

#include "solver/view/place.h"

/* The points of a row of elements that are read at once. */
enum { PIECE_POINTS = 1 << 14 };

/* The file, and the piece of a row of elements that was read last. */
typedef struct {
    const LwfrProblem *problem;
    const LwfrGrid *grid;
    double *const *fields;
    LwfrPoints points[LWFR_AXES];
    LwfrLocation *at[LWFR_AXES]; /* of the grid's places */
    double time;
    int id, field_count; /* of the primitive variables and alpha; the others are computed anew */
    int variables[LWFR_MAX_FIELDS];
    int first_cell, cells;
    double *stored; /* [field][line of points][point in x] */
    double *u;      /* [cell][point][variable] */
} Reader;

/* The grid's places along y and z that lie in one row of elements. */
typedef struct {
    size_t first[LWFR_AXES], end[LWFR_AXES];
} Band;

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
    size_t lines = (size_t)reader->points[1].nodes * (size_t)reader->points[2].nodes;
    size_t width = (size_t)reader->cells * columns;
    for (size_t point = 0; point < piece_points(reader); point++) {
        double primitive[LWFR_MAX_FIELDS];
        for (int f = 0; f < reader->field_count; f++) {
            primitive[f] = reader->stored[(size_t)f * piece_points(reader) + point];
        }
        size_t x = point % width;
        size_t place = (x / columns * lines + point / width) * columns + x % columns;
        equation->to_conserved(equation, primitive,
                               reader->u + place * (size_t)equation->variable_count);
    }
}

static int read_piece(Reader *reader, const int *cell) {
    int dimensions = reader->problem->dimensions;
    int last_cell = reader->at[0][reader->grid->count[0] - 1].cell;
    reader->first_cell = cell[0];
    reader->cells =
        MIN(PIECE_POINTS / lwfr_problem_element_points(reader->problem), last_cell - cell[0] + 1);
    size_t start[1 + LWFR_AXES] = {0};
    size_t count[1 + LWFR_AXES] = {1};
    for (int a = 0; a < LWFR_AXES && a < dimensions; a++) {
        start[dimensions - a] = (size_t)cell[a] * reader->points[a].nodes;
        count[dimensions - a] = (size_t)(a == 0 ? reader->cells : 1) * reader->points[a].nodes;
    }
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

/* Fills in the grid's place index[axis], whose element is in the piece unless it is solid. */
static void view_place(const Reader *reader, const size_t *index, bool is_solid) {
    const LwfrProblem *problem = reader->problem;
    const size_t *count = reader->grid->count;
    int alpha = lwfr_quantities_count(problem);
    double values[LWFR_MAX_FIELDS] = {0};
    if (!is_solid) {
        LwfrLocation at[] = {reader->at[0][index[0]], reader->at[1][index[1]],
                             reader->at[2][index[2]]};
        size_t cell = (size_t)(at[0].cell - reader->first_cell);
        size_t element =
            (size_t)lwfr_problem_element_points(problem) * problem->equation.variable_count;
        lwfr_element_evaluate(problem, reader->u + cell * element, at, reader->time, values);
        values[alpha] = reader->stored[(size_t)(reader->field_count - 1) * piece_points(reader) +
                                       cell * (size_t)reader->points[0].nodes];
    }
    for (int f = 0; f <= alpha; f++) {
        if (reader->fields[f] != NULL) {
            reader->fields[f][(index[2] * count[1] + index[1]) * count[0] + index[0]] =
                is_solid ? NAN : values[f];
        }
    }
}

static int view_band(Reader *reader, const Band *band) {
    int cell[] = {0, reader->at[1][band->first[1]].cell, reader->at[2][band->first[2]].cell};
    reader->first_cell = reader->cells = 0;
    for (size_t i = 0; i < reader->grid->count[0]; i++) {
        cell[0] = reader->at[0][i].cell;
        bool is_solid = lwfr_cell_is_solid(reader->problem, cell);
        bool is_held = cell[0] < reader->first_cell + reader->cells;
        int result = is_solid || is_held ? NC_NOERR : read_piece(reader, cell);
        if (result != NC_NOERR) {
            return result;
        }
        for (size_t k = band->first[2]; k < band->end[2]; k++) {
            for (size_t j = band->first[1]; j < band->end[1]; j++) {
                view_place(reader, (size_t[]){i, j, k}, is_solid);
            }
        }
    }
    return NC_NOERR;
}

/* Moves on to the next cell along an axis. False at its end, from where the band begins anew. */
static bool next_band(const Reader *reader, int axis, Band *band) {
    const LwfrLocation *at = reader->at[axis];
    size_t count = reader->grid->count[axis];
    size_t first = band->first[axis] = band->end[axis];
    size_t end = first;
    while (end < count && at[end].cell == at[first].cell) {
        end++;
    }
    band->end[axis] = first < count ? end : 0;
    return first < count;
}

static int view_grid(Reader *reader) {
    const LwfrGrid *grid = reader->grid;
    reader->stored = calloc((size_t)PIECE_POINTS * reader->field_count, sizeof(double));
    reader->u = calloc((size_t)PIECE_POINTS * reader->field_count, sizeof(double));
    int result = reader->stored != NULL && reader->u != NULL ? NC_NOERR : NC_ENOMEM;
    for (int a = 0; result == NC_NOERR && a < LWFR_AXES; a++) {
        reader->at[a] = calloc(grid->count[a], sizeof(LwfrLocation));
        result = reader->at[a] != NULL ? NC_NOERR : NC_ENOMEM;
        for (size_t i = 0; result == NC_NOERR && i < grid->count[a]; i++) {
            reader->at[a][i] = lwfr_points_locate(&reader->points[a], grid->places[a][i]);
        }
    }
    for (Band band = {0}; result == NC_NOERR && next_band(reader, 2, &band);) {
        while (result == NC_NOERR && next_band(reader, 1, &band)) {
            result = view_band(reader, &band);
        }
    }
    for (int a = 0; a < LWFR_AXES; a++) {
        free(reader->at[a]);
    }
    free(reader->stored);
    free(reader->u);
    return result;
}

LwfrStatus lwfr_view_frame(const LwfrProblem *problem, const char *path, const LwfrGrid *grid,
                           double *time, double *const *fields, LwfrError *error) {
    Reader reader = {.problem = problem, .grid = grid, .fields = fields};
    lwfr_points_along_all(problem, reader.points);
    int result = nc_open(path, NC_NOWRITE, &reader.id);
    if (result == NC_NOERR) {
        result = find_variables(&reader);
        *time = reader.time;
        if (result == NC_NOERR) {
            result = view_grid(&reader);
        }
        nc_close(reader.id);
    }
    if (result != NC_NOERR) {
        return lwfr_fail(error, result == NC_ENOMEM ? LWFR_OUT_OF_MEMORY : LWFR_STORAGE,
                         "cannot read %s: %s", path, nc_strerror(result));
    }
    return LWFR_OK;
}
