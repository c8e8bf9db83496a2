/* Where a block is: in memory, and in space. */
#ifndef LWFR_SOLVER_KERNEL_BLOCK_H
#define LWFR_SOLVER_KERNEL_BLOCK_H

#include "solver/kernel/element.h"

/* Which block along x, of which row along y, of which plane along z. */
typedef struct {
    int block, row, plane;
} BlockId;

INLINE BlockId block_after(BlockId id, int blocks) {
    id.block += blocks;
    return id;
}

/* Along y or z. */
INLINE int block_cell(BlockId id, int axis) {
    return axis == 1 ? id.row : id.plane;
}

INLINE BlockId block_moved(BlockId id, int axis, int cell) {
    *(axis == 1 ? &id.row : &id.plane) = cell;
    return id;
}

/* Among all the rows of the mesh. */
INLINE int block_row(const LwfrStep *step, BlockId id) {
    return DIMENSIONS == 3 ? id.plane * step->problem->axes[1].cells + id.row : id.row;
}

INLINE size_t block_index(const LwfrStep *step, BlockId id) {
    return lwfr_layout_at(&step->layout, id.block, DIMENSIONS > 1 ? id.row : 0,
                          DIMENSIONS > 2 ? id.plane : 0);
}

INLINE Vec *block_at(const LwfrStep *step, double *solution, BlockId id) {
    return (Vec *)solution + block_index(step, id) * (ALPHA + 1);
}

/* The column of each lane's element. */
INLINE Vec block_columns(int block) {
    return vec_lane_numbers() + (double)(block * LANES);
}

/* The lanes that are cells of the mesh. */
INLINE Mask block_inside(const LwfrStep *step, BlockId id) {
    return block_columns(id.block) < (double)step->problem->axes[0].cells;
}

INLINE Mask block_solid(const LwfrStep *step, BlockId id) {
    if (!WITH(SOLID)) {
        return (Mask){0};
    }
    size_t blocks = (size_t)(step->problem->axes[0].cells + LANES - 1) / LANES;
    int64_t bits = step->cells.solid[(size_t)block_row(step, id) * blocks + (size_t)id.block];
    return (bits & 1 << (Mask){LANES_FROM(0)}) != 0;
}

/* The lanes that are elements of the solution. */
INLINE Mask block_live(const LwfrStep *step, BlockId id) {
    return block_inside(step, id) & ~block_solid(step, id);
}

/* A length, or a ratio to one, which differs between the lanes only on a stretched mesh. */
#if WITH(STRETCHED)
typedef Vec Scale;

INLINE Scale read_cells(double *const *lists, BlockId id, int axis) {
    return axis == 0 ? ((const Vec *)lists[0])[id.block]
                     : vec_all(lists[axis][block_cell(id, axis)]);
}

INLINE Scale per_width(const LwfrStep *step, BlockId id, int axis) {
    return read_cells(step->cells.per_width, id, axis);
}

/* The coordinate at xi, from 0 to 1, of each element. Lanes past the end repeat the last. */
INLINE Vec block_coordinate(const LwfrStep *step, BlockId id, int axis, double xi) {
    return read_cells(step->cells.lower, id, axis) + xi * read_cells(step->cells.width, id, axis);
}
#else
typedef double Scale;

INLINE Scale per_width(const LwfrStep *step, BlockId id, int axis) {
    (void)id;
    return step->cells.per_spacing[axis];
}

INLINE Vec block_coordinate(const LwfrStep *step, BlockId id, int axis, double xi) {
    const LwfrAxis *along = &step->problem->axes[axis];
    Vec cell = axis == 0 ? vec_min(block_columns(id.block), vec_all(along->cells - 1))
                         : vec_all(block_cell(id, axis));
    return along->lower + (cell + xi) * ((along->upper - along->lower) / along->cells);
}
#endif

#define as_vec(scale) ((scale) - (Vec){0})

/* dt / dx. */
INLINE Scale mesh_ratio(const LwfrStep *step, BlockId id, int axis) {
    return step->dt * per_width(step, id, axis);
}

INLINE void block_centre(const LwfrStep *step, BlockId id, Vec *place) {
    UNROLLED (axis, DIMENSIONS) {
        place[axis] = block_coordinate(step, id, axis, 0.5);
    }
}

INLINE void point_place(const LwfrStep *step, BlockId id, int point, Vec *place) {
    UNROLLED (axis, DIMENSIONS) {
        place[axis] = block_coordinate(step, id, axis, step->operators.node[node_of(axis, point)]);
    }
}

/* Where the flux jumps, each side of a face must see its own. */
INLINE void face_place(const LwfrStep *step, BlockId id, int side, int line, Vec *place) {
    double inset = WITH(JUMPS) ? LWFR_ON_FACE : 0;
    point_place(step, id, point_of(side / 2, line, 0), place);
    place[side / 2] = block_coordinate(step, id, side / 2, side % 2 ? 1 - inset : inset);
}

/* The sum over the axes of speed / width, to which the stable step is inverse. At an axis the
 * radial speed counts once more for each direction that converges on it. */
INLINE Vec element_rate(const LwfrStep *step, BlockId id, const Vec *speed) {
    Vec rate = {0};
    UNROLLED (axis, DIMENSIONS) {
        rate += speed[axis] * (per_width(step, id, axis) * (axis == 0 ? GEOMETRY + 1 : 1));
    }
    return rate;
}

/* The area of a face across x at that radius. */
INLINE Vec area_at(Vec radius) {
    return GEOMETRY == 0 ? vec_all(1) : GEOMETRY == 1 ? radius : radius * radius;
}

/* Each node's share along x of the element's volume. */
INLINE void radial_weights(const LwfrStep *step, BlockId id, Vec *weights) {
    Vec sum = EMPTY_SUM;
    UNROLLED (node, NODES) {
        weights[node] = step->operators.weight[node] *
                        area_at(block_coordinate(step, id, 0, step->operators.node[node]));
        sum += weights[node];
    }
    UNROLLED (node, GEOMETRY ? NODES : 0) {
        weights[node] *= 1 / sum;
    }
}

/* The share of a line along x in the element's volume. */
INLINE double line_weight(const LwfrStep *step, int line) {
    const double *weight = step->operators.weight;
    return DIMENSIONS == 1   ? 1
           : DIMENSIONS == 2 ? weight[line]
                             : weight[line % NODES] * weight[line / NODES];
}

SHARED void field_mean(const LwfrStep *step, BlockId id, const Vec *field, Vec *mean) {
    Vec along[NODES];
    State sum;
    radial_weights(step, id, along);
    ACROSS (v, NV) {
        sum[v] = EMPTY_SUM;
    }
    EACH_LINE (line) {
        UNROLLED (node, NODES) {
            Vec weight = along[node] * line_weight(step, line);
            ACROSS (v, NV) {
                sum[v] += weight * AT(field, point_of(0, line, node))[v];
            }
        }
    }
    ACROSS (v, NV) {
        mean[v] = sum[v];
    }
}

#endif
