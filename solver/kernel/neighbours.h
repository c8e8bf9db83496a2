/* Reading the elements next to those of a block. */
#ifndef LWFR_SOLVER_KERNEL_NEIGHBOURS_H
#define LWFR_SOLVER_KERNEL_NEIGHBOURS_H

#include "solver/kernel/block.h"

/* Along y and z the neighbours are a whole block. Along x they are the block's own lanes, but for
 * one. */
typedef struct {
    int side;
    const Vec *own, *other;
    Mask seam;    /* along x: the lane whose neighbour is in `other` */
    int lane;     /* and where it is there */
    Mask outside; /* the lanes at a boundary. They read their own element. */
    Mask solid;   /* the lanes whose neighbour is */
} Neighbours;

/* The cell next to `cell` on that side, or -1 at a boundary. */
INLINE int cell_beside(const LwfrStep *step, int side, int cell) {
    int cells = step->problem->axes[side / 2].cells;
    int next = side % 2 ? cell + 1 : cell - 1;
    if (next >= 0 && next < cells) {
        return next;
    }
    return step->layout.periodic[side / 2] ? (next + cells) % cells : -1;
}

/* The column at a block's left or right end. */
INLINE int block_end_column(const LwfrStep *step, int side, int block) {
    int last = step->problem->axes[0].cells - 1;
    int column = block * LANES + (side == LWFR_RIGHT ? LANES - 1 : 0);
    return column < last ? column : last;
}

/* Along x: the lanes moved over by one, with `beyond` at the seam. */
INLINE Vec shift_beside(const Neighbours *beside, Vec own, double beyond) {
    Vec shifted =
        beside->side == LWFR_LEFT ? vec_window(own, own, LANES - 1) : vec_window(own, own, 1);
    return vec_select(beside->seam, vec_all(beyond), shifted);
}

INLINE Neighbours neighbours_find(const LwfrStep *step, double *solution, BlockId id, int side) {
    Neighbours found = {.side = side, .own = block_at(step, solution, id)};
    int cell =
        side < LWFR_BOTTOM ? block_end_column(step, side, id.block) : block_cell(id, side / 2);
    BlockId beside = id;
    int next = cell_beside(step, side, cell);
    int read = next < 0 ? cell : next;
    if (side < LWFR_BOTTOM) {
        found.seam = block_columns(id.block) == (double)cell;
        found.lane = read % LANES;
        beside.block = read / LANES;
    } else {
        found.seam = ~(Mask){0};
        beside = block_moved(id, side / 2, read);
    }
    found.other = block_at(step, solution, beside);
    found.outside = next < 0 ? found.seam : (Mask){0};
    if (WITH(SOLID)) {
        Mask other = block_solid(step, beside);
        Vec ones = vec_select(block_solid(step, id), vec_all(1), vec_all(0));
        found.solid =
            ~found.outside &
            (side < LWFR_BOTTOM ? shift_beside(&found, ones, (double)other[found.lane]) != 0
                                : other);
    }
    return found;
}

INLINE Vec neighbours_read(const Neighbours *beside, int item) {
    if (DIMENSIONS > 1 && beside->side >= LWFR_BOTTOM) {
        return beside->other[item];
    }
    return shift_beside(beside, beside->own[item], beside->other[item][beside->lane]);
}

/* The index of a lane's face point among those on a side of the domain (solver/data/boundary.h). */
INLINE size_t boundary_point(const LwfrStep *step, BlockId id, int side, int line, int lane) {
    int columns = step->problem->axes[0].cells;
    int column = id.block * LANES + lane < columns ? id.block * LANES + lane : columns - 1;
    int cell = side < LWFR_BOTTOM ? block_row(step, id)
                                  : (side < LWFR_BACK ? id.plane : id.row) * columns + column;
    return (size_t)cell * LINES + (size_t)line;
}

/* The lanes whose face point on that side of the domain has this type of boundary. */
SHARED Mask boundary_lanes(const LwfrStep *step, BlockId id, int side, int line, int type) {
    const LwfrBoundaryData *boundary = &step->boundaries[side];
    Mask lanes = {0};
    if (boundary->uniform) {
        return boundary->only_type == type ? ~lanes : lanes;
    }
    EACH (lane, LANES) {
        lanes[lane] = boundary->type[boundary_point(step, id, side, line, lane)] == type ? -1 : 0;
    }
    return lanes;
}

/* The state at `item` in the neighbours, for taking a slope. Beyond a boundary stands the element's
 * own state at `own_item`, mirrored at a wall or a solid. */
SHARED void neighbours_state(const LwfrStep *step, const Neighbours *beside, BlockId id, int line,
                             int item, int own_item, Vec *u) {
    ACROSS (v, NV) {
        u[v] = neighbours_read(beside, item + v);
    }
    Mask made_up = WITH(SOLID) ? beside->outside | beside->solid : beside->outside;
    if (mask_any(made_up)) {
        Mask wall = beside->solid;
        if (mask_any(beside->outside)) {
            wall |=
                beside->outside & boundary_lanes(step, id, beside->side, line, LWFR_BOUNDARY_WALL);
        }
        EACH (v, NV) {
            Vec own = beside->own[own_item + v];
            Vec mirrored = EQ->odd[beside->side / 2][v] ? -own : own;
            u[v] = vec_select(made_up, vec_select(wall, mirrored, own), u[v]);
        }
    }
}

#endif
