#include "solver/parallel/tiling.h"

#include <stdint.h>
#include <sys/param.h>

/* The least that is worth a thread. A band of rows also predicts the row on either side of it. */
enum { THREAD_POINTS = 2048, THREAD_ROWS = 4 };

/* Shocks make some parts of a mesh dearer than others, so a thread's share is cut into several
 * tiles that others can take over, as long as they stay this large. */
enum { TILE_ROWS = 64, TILE_BLOCKS = 256, MAX_TILES_PER_THREAD = 16 };

LwfrTiling lwfr_tiling_make(const LwfrProblem *problem, const LwfrLayout *layout, LwfrTile whole,
                            int threads) {
    bool by_rows = problem->dimensions == 2;
    int rows = whole.end_row - whole.first_row;
    int length = by_rows ? rows : whole.end_block - whole.first_block;
    int columns = MIN(whole.end_block * layout->lanes, problem->axes[0].cells) -
                  whole.first_block * layout->lanes;
    int64_t points = (int64_t)columns * rows * lwfr_problem_element_points(problem);
    int64_t worth = MIN(points / THREAD_POINTS, by_rows ? length / THREAD_ROWS : length);
    threads = (int)MAX(1, MIN(threads, worth));
    int each = length / threads / (by_rows ? TILE_ROWS : TILE_BLOCKS);
    return (LwfrTiling){
        .whole = whole,
        .by_rows = by_rows,
        .threads = threads,
        .count = threads == 1 ? MIN(length, 1) : threads * MAX(1, MIN(each, MAX_TILES_PER_THREAD)),
    };
}

static void narrow(int *first, int *end, int index, int count) {
    int64_t length = *end - *first;
    *end = *first + (int)(length * (index + 1) / count);
    *first += (int)(length * index / count);
}

LwfrTile lwfr_tiling_tile(const LwfrTiling *tiling, int index) {
    LwfrTile tile = tiling->whole;
    if (tiling->by_rows) {
        narrow(&tile.first_row, &tile.end_row, index, tiling->count);
    } else {
        narrow(&tile.first_block, &tile.end_block, index, tiling->count);
    }
    return tile;
}
