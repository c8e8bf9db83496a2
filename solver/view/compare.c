#include "solver/view/compare.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/mesh/basis.h"
#include "solver/try.h"
#include "solver/view/view.h"

/* The domain is sampled a tile at a time, so the memory does not depend on the meshes. */
enum { MAX_SAMPLES = LWFR_MAX_DEGREE + 3, TILE_POINTS = 1 << 16 };
static const size_t TILE_SIDES[LWFR_AXES] = {TILE_POINTS, 256, 40};

/* Goes along one axis, from each face of either mesh to the next. */
typedef struct {
    const LwfrAxis *meshes[2];
    int cells[2]; /* in which the next piece begins */
    int samples;
    double xi[MAX_SAMPLES], weight[MAX_SAMPLES];
    size_t count, capacity; /* of the current tile's points */
    double *places, *weights;
} Walk;

/* Weighted sums. Values count from the first one, so that a small deviation is not lost. */
typedef struct {
    double weight, l1, l2, linf;
    double origin[2], values[2], squares[2];
} Sums;

typedef struct {
    const LwfrStoredFrame *frames;
    int count; /* of quantities */
    Walk walks[LWFR_AXES];
    double *fields[2][LWFR_MAX_FIELDS];
    Sums sums[LWFR_MAX_QUANTITIES];
} Comparison;

static Walk walk_along(const LwfrStoredFrame *frames, int axis, size_t capacity, double *room) {
    const LwfrProblem *first = frames[0].problem;
    const LwfrProblem *second = frames[1].problem;
    int degree = MAX(first->scheme.degree, second->scheme.degree);
    Walk walk = {.meshes = {&first->axes[axis], &second->axes[axis]},
                 .samples = axis < first->dimensions ? degree + 3 : 1,
                 .capacity = capacity,
                 .places = room,
                 .weights = room + capacity};
    lwfr_gauss_rule(walk.samples, walk.xi, walk.weight);
    return walk;
}

static void add_piece(Walk *walk) {
    double starts[2];
    double ends[2];
    for (int m = 0; m < 2; m++) {
        starts[m] = lwfr_axis_position(walk->meshes[m], walk->cells[m], 0);
        ends[m] = lwfr_axis_position(walk->meshes[m], walk->cells[m], 1);
    }
    double start = fmax(starts[0], starts[1]);
    double end = fmin(ends[0], ends[1]);
    for (int s = 0; s < walk->samples; s++, walk->count++) {
        walk->places[walk->count] = start + walk->xi[s] * (end - start);
        walk->weights[walk->count] = walk->weight[s] * (end - start);
    }
    for (int m = 0; m < 2; m++) {
        walk->cells[m] += ends[m] <= end + lwfr_axis_slack(walk->meshes[m]);
    }
}

/* False at the end of the axis, from where the walk begins anew. */
static bool next_tile(Walk *walk) {
    walk->count = 0;
    while (walk->cells[0] < walk->meshes[0]->cells && walk->cells[1] < walk->meshes[1]->cells &&
           walk->count + (size_t)walk->samples <= walk->capacity) {
        add_piece(walk);
    }
    if (walk->count == 0) {
        walk->cells[0] = walk->cells[1] = 0;
    }
    return walk->count > 0;
}

static void add_point(Sums *sums, const double *values, double weight) {
    double size = fabs(values[0] - values[1]);
    if (!isfinite(size)) {
        return;
    }
    for (int m = 0; m < 2; m++) {
        sums->origin[m] = sums->weight == 0 ? values[m] : sums->origin[m];
        double offset = values[m] - sums->origin[m];
        sums->values[m] += weight * offset;
        sums->squares[m] += weight * offset * offset;
    }
    sums->weight += weight;
    sums->l1 += weight * size;
    sums->l2 += weight * size * size;
    sums->linf = MAX(sums->linf, size);
}

static LwfrStatus add_tile(Comparison *comparison, LwfrError *error) {
    const Walk *x = &comparison->walks[0];
    const Walk *y = &comparison->walks[1];
    const Walk *z = &comparison->walks[2];
    LwfrGrid grid = {{x->count, y->count, z->count}, {x->places, y->places, z->places}};
    double times[2];
    for (int m = 0; m < 2; m++) {
        const LwfrStoredFrame *frame = &comparison->frames[m];
        LWFR_TRY(lwfr_view_frame(frame->problem, frame->path, &grid, &times[m],
                                 comparison->fields[m], error));
    }
    if (fabs(times[0] - times[1]) > 1e-14 * fabs(times[0])) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "the runs end at different times, %.15g and %.15g", times[0], times[1]);
    }
    for (int q = 0; q < comparison->count; q++) {
        for (size_t j = 0, point = 0; j < y->count * z->count; j++) {
            double across = y->weights[j % y->count] * z->weights[j / y->count];
            for (size_t i = 0; i < x->count; i++, point++) {
                double values[] = {comparison->fields[0][q][point],
                                   comparison->fields[1][q][point]};
                add_point(&comparison->sums[q], values, x->weights[i] * across);
            }
        }
    }
    return LWFR_OK;
}

/* Walks along that axis and all before it. */
static LwfrStatus add_tiles(Comparison *comparison, int axis, LwfrError *error) {
    while (next_tile(&comparison->walks[axis])) {
        LWFR_TRY(axis > 0 ? add_tiles(comparison, axis - 1, error) : add_tile(comparison, error));
    }
    return LWFR_OK;
}

static LwfrDifference conclude(const Sums *sums) {
    LwfrDifference difference = {.l1 = sums->l1 / sums->weight,
                                 .l2 = sqrt(sums->l2 / sums->weight),
                                 .linf = sums->weight > 0 ? sums->linf : NAN};
    for (int m = 0; m < 2; m++) {
        double offset = sums->values[m] / sums->weight;
        difference.mean[m] = sums->origin[m] + offset;
        difference.deviation[m] = sqrt(fabs(sums->squares[m] / sums->weight - offset * offset));
    }
    return difference;
}

static LwfrStatus check_alike(const LwfrProblem *first, const LwfrProblem *second,
                              LwfrError *error) {
    bool alike = first->dimensions == second->dimensions && first->geometry == second->geometry;
    for (int axis = 0; alike && axis < first->dimensions; axis++) {
        double slack = lwfr_axis_slack(&first->axes[axis]);
        alike = fabs(first->axes[axis].lower - second->axes[axis].lower) <= slack &&
                fabs(first->axes[axis].upper - second->axes[axis].upper) <= slack;
    }
    if (!alike) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "the runs have different domains");
    }
    LwfrQuantities quantities[] = {lwfr_quantities_list(first), lwfr_quantities_list(second)};
    alike = quantities[0].count == quantities[1].count;
    for (int q = 0; alike && q < quantities[0].count; q++) {
        alike = strcmp(quantities[0].names[q], quantities[1].names[q]) == 0;
    }
    return alike ? LWFR_OK
                 : lwfr_fail(error, LWFR_INVALID_INPUT, "the runs have different variables");
}

LwfrStatus lwfr_view_compare(const LwfrStoredFrame *frames, LwfrDifference *differences,
                             LwfrError *error) {
    LWFR_TRY(check_alike(frames[0].problem, frames[1].problem, error));
    Comparison comparison = {.frames = frames, .count = lwfr_quantities_count(frames[0].problem)};
    size_t side = TILE_SIDES[frames[0].problem->dimensions - 1];
    double *room =
        malloc(2 * ((size_t)comparison.count * TILE_POINTS + LWFR_AXES * side) * sizeof *room);
    if (room == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to compare the frames");
    }
    double *next = room;
    for (int axis = 0; axis < LWFR_AXES; axis++, next += 2 * side) {
        comparison.walks[axis] = walk_along(frames, axis, side, next);
    }
    for (int f = 0; f < 2 * comparison.count; f++, next += TILE_POINTS) {
        comparison.fields[f % 2][f / 2] = next;
    }
    LwfrStatus status = add_tiles(&comparison, LWFR_AXES - 1, error);
    for (int q = 0; q < comparison.count; q++) {
        differences[q] = conclude(&comparison.sums[q]);
    }
    free(room);
    return status;
}
