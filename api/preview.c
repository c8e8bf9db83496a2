#include "api/preview.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "api/selection.h"
#include "api/strict.h"

/* Enough to judge a set-up by eye, and few enough to be asked for while typing. */
#define ALONG_LINE "1000"
#define ACROSS_PLANE "96"
enum { MOST_FACES = 256 };

static json_t *list_of(const double *values, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        list = lwfr_with_item(list, lwfr_strict_number(values[i]));
    }
    return list;
}

static json_t *field_of(const LwfrSelection *selection, const double *values) {
    size_t size = lwfr_grid_size(&selection->grid);
    if (selection->row_length == 0) {
        return list_of(values, size);
    }
    json_t *rows = json_array();
    for (size_t first = 0; first < size; first += selection->row_length) {
        rows = lwfr_with_item(rows, list_of(values + first, selection->row_length));
    }
    return rows;
}

static json_t *faces_of(const LwfrAxis *axis) {
    int every = howmany(axis->cells, MOST_FACES);
    json_t *faces = json_array();
    for (int face = 0; face < axis->cells + every; face += every) {
        faces = lwfr_with_item(faces, json_real(lwfr_axis_face(axis, MIN(face, axis->cells))));
    }
    return json_pack("{so si}", "faces", faces, "every", every);
}

/* Fills in the rest of fields[quantity], which has the primitive variables. */
static void add_derived(const LwfrProblem *problem, const LwfrGrid *grid, double *const *fields) {
    const LwfrEquation *equation = &problem->equation;
    int count = lwfr_quantities_count(problem);
    for (size_t n = 0; count > equation->variable_count && n < lwfr_grid_size(grid); n++) {
        double place[LWFR_AXES];
        double u[LWFR_MAX_VARIABLES];
        double values[LWFR_MAX_QUANTITIES];
        for (int v = 0; v < equation->variable_count; v++) {
            values[v] = fields[v][n];
        }
        lwfr_grid_place(grid, n, place);
        equation->to_conserved(equation, values, u);
        lwfr_quantities_compute(problem, u, place, problem->time.start, values);
        for (int q = equation->variable_count; q < count; q++) {
            fields[q][n] = isnan(fields[0][n]) ? NAN : values[q];
        }
    }
}

static json_t *make_frame(const LwfrProblem *problem, const LwfrSelection *selection,
                          double *room) {
    const LwfrGrid *grid = &selection->grid;
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    double *fields[LWFR_MAX_QUANTITIES] = {room};
    for (int q = 0; q < quantities.count; q++) {
        fields[q] = room + q * lwfr_grid_size(grid);
    }
    if (lwfr_grid_sample(problem, grid, problem->initial, problem->equation.variable_count,
                         problem->time.start, fields, &(LwfrError){0}) != LWFR_OK) {
        return NULL;
    }
    add_derived(problem, grid, fields);
    json_t *values = json_object();
    for (int q = 0; q < quantities.count; q++) {
        values = lwfr_with_member(values, quantities.names[q], field_of(selection, fields[q]));
    }
    json_t *frame = json_pack("{si sf so s{}}", "index", 0, "time", problem->time.start, "fields",
                              values, "exact");
    json_t *mesh = json_object();
    for (int a = 0; a < problem->dimensions; a++) {
        frame =
            lwfr_with_member(frame, lwfr_axis_name(a), list_of(grid->places[a], grid->count[a]));
        mesh = lwfr_with_member(mesh, lwfr_axis_name(a), faces_of(&problem->axes[a]));
    }
    return lwfr_with_member(frame, "mesh", mesh);
}

json_t *lwfr_preview_to_json(const LwfrProblem *problem) {
    LwfrSelectionText text = {.points = problem->dimensions == 1 ? ALONG_LINE : ACROSS_PLANE};
    LwfrSelection selection;
    double *room = NULL;
    if (lwfr_selection_read(problem, &text, &selection, &(LwfrError){0}) == LWFR_OK) {
        room =
            calloc(lwfr_grid_size(&selection.grid), lwfr_quantities_count(problem) * sizeof *room);
    }
    json_t *frame = room != NULL ? make_frame(problem, &selection, room) : NULL;
    free(room);
    lwfr_selection_clear(&selection);
    return frame;
}
