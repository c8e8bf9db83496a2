#include "api/selection.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solver/try.h"

enum { DEFAULT_ALONG_LINE = 10000, DEFAULT_ACROSS_PLANE = 512 };

/* What is asked along one axis. */
typedef struct {
    double lower, upper;
    bool is_cut;
    size_t first_point, points; /* the solution points in the range */
    double detail;              /* how many even points would resolve its narrowest cell */
    double count;
} Range;

/* Reads "A" or "A,B", and returns how many there were: 0 for anything else. */
static int read_pair(const char *text, double *pair) {
    for (int count = 1; count <= 2; count++) {
        char *rest = NULL;
        pair[count - 1] = strtod(text, &rest);
        if (rest == text || !isfinite(pair[count - 1]) || (*rest != '\0' && *rest != ',')) {
            return 0;
        }
        if (*rest == '\0') {
            return count;
        }
        text = rest + 1;
    }
    return 0;
}

static LwfrStatus read_fields(const LwfrProblem *problem, const char *text, bool *wanted,
                              LwfrError *error) {
    const char *names[LWFR_MAX_FIELDS];
    int count = lwfr_field_names(problem, names);
    for (int f = 0; f < count; f++) {
        wanted[f] = text == NULL;
    }
    while (text != NULL) {
        text += strspn(text, " ");
        size_t size = strcspn(text, ", ");
        int f = 0;
        while (f < count && (strlen(names[f]) != size || strncmp(names[f], text, size) != 0)) {
            f++;
        }
        if (f == count) {
            char known[LWFR_MESSAGE_SIZE / 2] = "";
            for (f = 0; f < count; f++) {
                size_t used = strlen(known);
                snprintf(known + used, sizeof known - used, "%s%s", f > 0 ? ", " : "", names[f]);
            }
            return lwfr_fail(error, LWFR_INVALID_INPUT, "fields has \"%.*s\", but a frame holds %s",
                             size < 64 ? (int)size : 64, text, known);
        }
        wanted[f] = true;
        text += size + strspn(text + size, " ");
        text = *text == '\0' ? NULL : text + (*text == ',');
    }
    return LWFR_OK;
}

/* It is the last quantity, and hides any other of its name. */
static void want_formula(const LwfrProblem *problem, bool *wanted) {
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    int last = quantities.count - 1;
    for (int q = 0; q <= last; q++) {
        wanted[q] =
            strcmp(quantities.names[q], quantities.names[last]) == 0 ? q == last : wanted[q];
    }
}

/* How many solution points lie below a coordinate. */
static size_t points_below(const LwfrPoints *points, double coordinate) {
    size_t low = 0;
    size_t high = points->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (lwfr_points_position(points, middle) < coordinate) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static LwfrStatus read_range(const LwfrProblem *problem, int axis, const char *text, Range *range,
                             LwfrError *error) {
    const LwfrAxis *whole = &problem->axes[axis];
    double pair[2] = {whole->lower, whole->upper};
    if (axis >= problem->dimensions && text != NULL) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "%s was given, but the job is %d-D",
                         lwfr_axis_name(axis), problem->dimensions);
    }
    int count = text != NULL ? read_pair(text, pair) : 2;
    *range =
        (Range){pair[0], pair[count == 2], .is_cut = count == 1 || axis >= problem->dimensions};
    if (count == 0 || range->lower < whole->lower || range->upper > whole->upper ||
        (count == 2 && !(range->lower < range->upper))) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "%s is \"%.64s\", but must be a place or a rising range A,B within the "
                         "domain, which is %.15g to %.15g",
                         lwfr_axis_name(axis), text, whole->lower, whole->upper);
    }
    LwfrPoints points = lwfr_points_along(problem, axis);
    range->first_point = points_below(&points, range->lower);
    range->points = points_below(&points, range->upper) - range->first_point;
    range->detail =
        whole->faces == NULL
            ? (double)range->points
            : ceil((range->upper - range->lower) / lwfr_axis_spacing(whole) * points.nodes);
    return LWFR_OK;
}

static int count_open_axes(const Range *ranges) {
    return !ranges[0].is_cut + !ranges[1].is_cut + !ranges[2].is_cut;
}

/* A volume is cut through the middle of z. */
static LwfrStatus read_ranges(const LwfrProblem *problem, const char *const *texts, Range *ranges,
                              LwfrError *error) {
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        LWFR_TRY(read_range(problem, axis, texts[axis], &ranges[axis], error));
    }
    if (count_open_axes(ranges) < LWFR_AXES) {
        return LWFR_OK;
    }
    if (texts[2] != NULL) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "an answer is at most a plane, so give one number for x, y or z; the "
                         "netCDF file has the whole volume");
    }
    ranges[2].lower = ranges[2].upper = (ranges[2].lower + ranges[2].upper) / 2;
    ranges[2].is_cut = true;
    return LWFR_OK;
}

static LwfrStatus read_counts(const char *text, bool at_solution, Range *ranges, LwfrError *error) {
    bool is_plane = count_open_axes(ranges) == 2;
    double pair[2] = {0};
    int given = text != NULL && !at_solution ? read_pair(text, pair) : -1;
    for (int axis = 0, open = 0; axis < LWFR_AXES; open += !ranges[axis++].is_cut) {
        Range *range = &ranges[axis];
        double most = is_plane ? DEFAULT_ACROSS_PLANE : DEFAULT_ALONG_LINE;
        range->count = range->is_cut ? 1
                       : at_solution ? (double)range->points
                       : given < 0   ? fmin(fmax(range->detail, 2), most)
                                     : pair[given == 2 ? open : 0];
        if (at_solution && range->count == 0) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "no solution point lies in that range of %s", lwfr_axis_name(axis));
        }
        if (given == 0 || (given == 2 && !is_plane) || range->count < 1 ||
            range->count != floor(range->count)) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "points is \"%.64s\", but must be a positive whole number, NX,NY on a "
                             "plane, or \"solution\"",
                             text);
        }
    }
    return LWFR_OK;
}

static LwfrStatus make_grid(const LwfrProblem *problem, const Range *ranges, bool at_solution,
                            LwfrGrid *grid, LwfrError *error) {
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        const Range *range = &ranges[axis];
        LwfrPoints points = lwfr_points_along(problem, axis);
        grid->count[axis] = (size_t)range->count;
        grid->places[axis] = calloc(grid->count[axis], sizeof(double));
        if (grid->places[axis] == NULL) {
            return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for %.0f points", range->count);
        }
        double spacing = (range->upper - range->lower) / range->count;
        for (size_t i = 0; i < grid->count[axis]; i++) {
            grid->places[axis][i] = at_solution && !range->is_cut
                                        ? lwfr_points_position(&points, range->first_point + i)
                                        : range->lower + ((double)i + 0.5) * spacing;
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_selection_read(const LwfrProblem *problem, const LwfrSelectionText *text,
                               LwfrSelection *selection, LwfrError *error) {
    Range ranges[LWFR_AXES] = {0};
    bool at_solution = text->points != NULL && strcasecmp(text->points, "solution") == 0;
    *selection = (LwfrSelection){0};
    LWFR_TRY(read_fields(problem, text->fields, selection->wanted, error));
    if (text->formula != NULL) {
        want_formula(problem, selection->wanted);
    }
    LWFR_TRY(read_ranges(problem, text->place, ranges, error));
    LWFR_TRY(read_counts(text->points, at_solution, ranges, error));

    double values = 0;
    for (int f = 0; f < LWFR_MAX_FIELDS; f++) {
        values += selection->wanted[f] ? ranges[0].count * ranges[1].count * ranges[2].count : 0;
    }
    if (values > LWFR_MAX_SELECTED_VALUES) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "that would be %.6g values, and the limit is %d; ask for fewer points or "
                         "fields, or read the netCDF file",
                         values, LWFR_MAX_SELECTED_VALUES);
    }
    selection->row_length =
        count_open_axes(ranges) == 2 ? (size_t)ranges[ranges[0].is_cut].count : 0;
    return make_grid(problem, ranges, at_solution, &selection->grid, error);
}

void lwfr_selection_clear(LwfrSelection *selection) {
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        free(selection->grid.places[axis]);
    }
}
