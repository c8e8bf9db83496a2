/* Where the solution lies in memory.
 *
 * A block is as many consecutive elements of one row as a vector has lanes, so each number below is
 * a vector with one lane per element. Blocks follow each other along x, and rows along y. Lanes
 * past the end of a row hold a copy of the initial data, which never changes and counts for
 * nothing.
 *
 *     u[node in y][node in x][variable], mean[variable], speed[axis], alpha
 *
 * `speed` is the wave speed of the mean, and `alpha` is the blending factor before smoothing.
 *
 * A rank holds only a run of the blocks, which may go on from the mesh's last to its first. */
#ifndef LWFR_SOLVER_MESH_LAYOUT_H
#define LWFR_SOLVER_MESH_LAYOUT_H

#include "solver/problem.h"
#include "solver/simd.h"

typedef struct {
    int lanes;
    int blocks, rows;
    int plane_rows; /* of the `rows`, those along y */
    bool periodic[LWFR_AXES];
    int mean;                /* where the mean starts in a block, in vectors */
    int vectors;             /* in a block */
    size_t total;            /* blocks in the mesh */
    size_t first_held, held; /* those in memory */
} LwfrLayout;

/* A rectangle of blocks that one thread works on. In 2-D it holds whole rows. */
typedef struct {
    int first_block, end_block;
    int first_row, end_row;
    int first_plane, end_plane; /* in 3-D, where the rows are those along y */
} LwfrTile;

/* Holds the whole mesh. */
static inline LwfrLayout lwfr_layout_make(const LwfrProblem *problem, LwfrSimd simd) {
    LwfrLayout layout = {.lanes = lwfr_simd_lanes(simd),
                         .rows = problem->axes[1].cells * problem->axes[2].cells,
                         .plane_rows = problem->axes[1].cells};
    layout.blocks = (problem->axes[0].cells + layout.lanes - 1) / layout.lanes;
    for (int side = 0; side < 2 * problem->dimensions; side += 2) {
        layout.periodic[side / 2] =
            problem->boundary[side].pieces[0].type == LWFR_BOUNDARY_PERIODIC;
    }
    layout.mean = lwfr_problem_element_points(problem) * problem->equation.variable_count;
    layout.vectors = layout.mean + problem->equation.variable_count + problem->dimensions + 1;
    layout.held = layout.total = (size_t)layout.rows * (size_t)layout.blocks;
    return layout;
}

static inline size_t lwfr_layout_block_count(const LwfrLayout *layout) {
    return layout->held;
}

/* The place of a block among those in memory. */
static inline size_t lwfr_layout_index(const LwfrLayout *layout, int block, int row) {
    size_t number = (size_t)row * (size_t)layout->blocks + (size_t)block;
    return number + (number < layout->first_held ? layout->total : 0) - layout->first_held;
}

/* The same for the block in a row along y of a plane along z. */
static inline size_t lwfr_layout_at(const LwfrLayout *layout, int block, int row, int plane) {
    return lwfr_layout_index(layout, block, plane * layout->plane_rows + row);
}

/* Where element (i, j) starts, in doubles. Its numbers lie `lanes` apart. */
static inline size_t lwfr_layout_element(const LwfrLayout *layout, int i, int j) {
    size_t block = lwfr_layout_index(layout, i / layout->lanes, j);
    return block * (size_t)(layout->vectors * layout->lanes) + (size_t)(i % layout->lanes);
}

/* The bytes of one copy of the solution. */
static inline size_t lwfr_layout_bytes(const LwfrLayout *layout) {
    return lwfr_layout_block_count(layout) * (size_t)(layout->vectors * layout->lanes) *
           sizeof(double);
}

#endif
