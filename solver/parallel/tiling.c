#include "solver/parallel/tiling.h"

#include <stdint.h>
#include <sys/param.h>

/* The least that is worth a thread: points, and by dimension the layers along each axis that is
 * cut. A tile also predicts the layer on either side of it. */
enum { THREAD_POINTS = 2048 };
static const int THREAD_LAYERS[] = {1, 4, 2};

/* Shocks and solids make some parts of a mesh dearer than others, so a thread's share is cut into
 * several tiles that others can take over, as long as they keep this many blocks in 1-D, or rows.
 */
static const int TILE_SIZE[] = {256, 64, 32 * 32};
enum { MAX_TILES_PER_THREAD = 16 };

LwfrTiling lwfr_tiling_make(const LwfrProblem *problem, const LwfrLayout *layout,
                            const LwfrSubdomain *own, int threads) {
    int dimensions = problem->dimensions;
    int lengths[LWFR_AXES];
    int most[LWFR_AXES];
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        lengths[axis] = own->end[axis] - own->first[axis];
        most[axis] =
            axis == 0 && dimensions > 1 ? 1 : lengths[axis] / THREAD_LAYERS[dimensions - 1];
    }
    int64_t rows = (int64_t)lengths[1] * lengths[2];
    int columns =
        MIN(own->end[0] * layout->lanes, problem->axes[0].cells) - own->first[0] * layout->lanes;
    int64_t points = columns * rows * lwfr_problem_element_points(problem);
    threads = (int)MAX(1, MIN(threads, points / THREAD_POINTS));
    int64_t each = (dimensions == 1 ? lengths[0] : rows) / threads / TILE_SIZE[dimensions - 1];
    int wanted = threads == 1 ? 1 : threads * (int)MAX(1, MIN(each, MAX_TILES_PER_THREAD));
    LwfrGrid grid = lwfr_grid_choose(lengths, most, wanted);
    return (LwfrTiling){
        .whole = lwfr_subdomain_tile(own),
        .grid = grid,
        .threads = MIN(threads, lwfr_grid_count(&grid)),
        .count = points > 0 ? lwfr_grid_count(&grid) : 0,
    };
}

static void narrow(int *first, int *end, int index, int count) {
    int64_t length = *end - *first;
    *end = *first + (int)(length * (index + 1) / count);
    *first += (int)(length * index / count);
}

LwfrTile lwfr_tiling_tile(const LwfrTiling *tiling, int index) {
    const int *parts = tiling->grid.parts;
    LwfrTile tile = tiling->whole;
    narrow(&tile.first_block, &tile.end_block, index % parts[0], parts[0]);
    narrow(&tile.first_row, &tile.end_row, index / parts[0] % parts[1], parts[1]);
    narrow(&tile.first_plane, &tile.end_plane, index / parts[0] / parts[1], parts[2]);
    return tile;
}
