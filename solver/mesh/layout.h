/* Where the solution lies in memory.
 *
 * A block is as many consecutive elements of one row as a vector has lanes, so each number below is
 * a vector with one lane per element. Blocks follow each other along x, rows along y, and planes
 * along z. Lanes past the end of a row hold a copy of the initial data, which never changes and
 * counts for nothing.
 *
 *     u[node in z][node in y][node in x][variable], mean[variable], speed[axis], alpha
 *
 * `speed` is the wave speed of the mean, and `alpha` is the blending factor before smoothing.
 *
 * A rank holds only a box of the blocks, which along each axis may go on from the mesh's last layer
 * to its first. */
#ifndef LWFR_SOLVER_MESH_LAYOUT_H
#define LWFR_SOLVER_MESH_LAYOUT_H

#include "solver/problem.h"
#include "solver/simd.h"

typedef struct {
    int lanes;
    int blocks, rows;
    int plane_rows; /* of the `rows`, those along y */
    bool periodic[LWFR_AXES];
    int mean;              /* where the mean starts in a block, in vectors */
    int vectors;           /* in a block */
    int layers[LWFR_AXES]; /* the mesh's blocks along x, rows along y and planes along z */
    int first_held[LWFR_AXES], held[LWFR_AXES]; /* those in memory */
} LwfrLayout;

/* A box of blocks that one thread works on. In 2-D and 3-D it holds whole rows. */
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
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        layout.held[axis] = layout.layers[axis] =
            axis == 0 ? layout.blocks : problem->axes[axis].cells;
    }
    return layout;
}

static inline size_t lwfr_layout_block_count(const LwfrLayout *layout) {
    return (size_t)layout->held[0] * (size_t)layout->held[1] * (size_t)layout->held[2];
}

static inline size_t lwfr_layout_layer(const LwfrLayout *layout, int axis, int layer) {
    int offset = layer - layout->first_held[axis];
    return (size_t)(offset < 0 ? offset + layout->layers[axis] : offset);
}

/* The place of a block among those in memory. */
static inline size_t lwfr_layout_at(const LwfrLayout *layout, int block, int row, int plane) {
    size_t rows = lwfr_layout_layer(layout, 2, plane) * (size_t)layout->held[1] +
                  lwfr_layout_layer(layout, 1, row);
    return rows * (size_t)layout->held[0] + lwfr_layout_layer(layout, 0, block);
}

/* The same, with the rows counted through all planes. */
static inline size_t lwfr_layout_index(const LwfrLayout *layout, int block, int row) {
    int plane = layout->rows == layout->plane_rows ? 0 : row / layout->plane_rows;
    return lwfr_layout_at(layout, block, row - plane * layout->plane_rows, plane);
}

/* Where element i of row j starts, in doubles. Its numbers lie `lanes` apart. */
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
