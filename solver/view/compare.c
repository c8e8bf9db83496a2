#include "solver/view/compare.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/mesh/basis.h"
#include "solver/try.h"
#include "solver/view/view.h"

/* The domain is sampled a tile at a time, so the memory does not depend on the meshes. */
enum { MAX_SAMPLES = LWFR_MAX_DEGREE + 3, TILE_POINTS = 1 << 16, PLANE_TILE_SIDE = 1 << 8 };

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
    Walk walks[2];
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
    LwfrGrid grid = {.count = {x->count, y->count}, .places = {x->places, y->places}};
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
        for (size_t j = 0, point = 0; j < y->count; j++) {
            for (size_t i = 0; i < x->count; i++, point++) {
                double values[] = {comparison->fields[0][q][point],
                                   comparison->fields[1][q][point]};
                add_point(&comparison->sums[q], values, x->weights[i] * y->weights[j]);
            }
        }
    }
    return LWFR_OK;
}

static LwfrStatus add_tiles(Comparison *comparison, LwfrError *error) {
    while (next_tile(&comparison->walks[1])) {
        while (next_tile(&comparison->walks[0])) {
            LWFR_TRY(add_tile(comparison, error));
        }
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
    bool alike = first->dimensions == second->dimensions;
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
    /* For each frame, the two arrays of a walk and then the fields. */
    size_t arrays = 2 + (size_t)comparison.count;
    double *room = malloc(2 * arrays * TILE_POINTS * sizeof *room);
    if (room == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to compare the frames");
    }
    size_t side = frames[0].problem->dimensions == 1 ? TILE_POINTS : PLANE_TILE_SIDE;
    for (int m = 0; m < 2; m++) {
        double *own = room + (size_t)m * arrays * TILE_POINTS;
        comparison.walks[m] = walk_along(frames, m, side, own);
        for (int q = 0; q < comparison.count; q++) {
            comparison.fields[m][q] = own + (2 + (size_t)q) * TILE_POINTS;
        }
    }
    LwfrStatus status = add_tiles(&comparison, error);
    for (int q = 0; q < comparison.count; q++) {
        differences[q] = conclude(&comparison.sums[q]);
    }
    free(room);
    return status;
}
