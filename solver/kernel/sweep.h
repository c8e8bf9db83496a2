/* One step of a tile, in a single sweep that reads the old solution and writes the new one once.
 *
 * Blocks are begun row by row. A face is resolved as soon as both its sides have been predicted,
 * and a block is ended as soon as all its faces are: in 2-D that is one row later. The blocks
 * around the tile are predicted as well, for their side of a face, so a tile waits for nobody. */
#ifndef LWFR_SOLVER_KERNEL_SWEEP_H
#define LWFR_SOLVER_KERNEL_SWEEP_H

#include "solver/kernel/boundary.h"
#include "solver/kernel/face.h"
#include "solver/kernel/update.h"

/* A row in 1-D is swept in spans of this many blocks, which stay in the cache until ended. */
enum { SPAN_1D = 128 };

/* The most blocks of a row that a sweep holds at once. */
INLINE int longest_span(const LwfrStep *step) {
    return DIMENSIONS == 1 && step->layout.blocks > SPAN_1D ? SPAN_1D : step->layout.blocks;
}

INLINE Mask lane_only(int lane) {
    return vec_lane_numbers() == (double)lane;
}

/* The right sides of successive blocks take turns in two places. */
INLINE FaceSide *right_side(Work *work, int block) {
    return &work->right[block % 2];
}

/* Resolves the faces on the left of the block just begun, but for the span's first. */
static void cross_inner_faces(const LwfrStep *step, Work *work, LwfrTile span, BlockId id) {
    const FaceSide *right = right_side(work, id.block);
    Mask live = block_live(step, id.block);
    bool first = id.block == span.first_block;
    if (first) {
        live &= ~lane_only(0);
    }
    face_side_shift(first ? right : right_side(work, id.block - 1), right, &work->across);
    face_flux(step, work, 0, &work->across, first ? &work->first_left : &work->left, live, live,
              &work->pending[id.block - span.first_block].left);
}

/* The side that faces one end of a span from `column`, in every lane. */
static void face_side_from_column(const LwfrStep *step, Work *work, LwfrTile span, BlockId id,
                                  int side, int column) {
    FaceSide *sides[] = {&work->left, &work->across, &work->bottom, &work->bottom};
    const FaceSide *facing = sides[1 - side];
    id.block = column / LANES;
    if (side == LWFR_LEFT && id.block == span.end_block - 1) {
        facing = right_side(work, id.block);
    } else if (side == LWFR_RIGHT && id.block == span.first_block) {
        facing = &work->first_left;
    } else {
        begin_block(step, work, id, id.block + 1, false, sides);
    }
    face_side_spread(facing, column % LANES, &work->outer[side]);
}

/* Resolves the faces at both ends of a span whose blocks have all begun. */
static void cross_end_faces(const LwfrStep *step, Work *work, LwfrTile span, int row) {
    EACH (side, 2) {
        BlockId id = {side == LWFR_LEFT ? span.first_block : span.end_block - 1, row};
        int column = block_end_column(step, side, id.block);
        int beyond = cell_beside(step, side, column);
        if (beyond >= 0) {
            face_side_from_column(step, work, span, id, side, beyond);
        }
        Mask lane = lane_only(column % LANES);
        Face face;
        if (side == LWFR_LEFT) {
            face_flux(step, work, 0, &work->outer[side], &work->first_left, lane, lane, &face);
        } else {
            face_flux(step, work, 0, right_side(work, id.block), &work->outer[side], lane,
                      beyond < 0 ? lane : (Mask){0}, &face);
        }
        int number = column + side - span.first_block * LANES;
        Vec *stored = (Vec *)&work->pending[number / LANES].left;
        Mask target = lane_only(number % LANES);
        EACH (i, FACE_VECTORS) {
            stored[i] = vec_select(target, vec_all(((Vec *)&face)[i][column % LANES]), stored[i]);
        }
    }
}

/* Begins a block of the tile, and makes the sides from beyond the left and right boundaries while
 * its predictor is at hand. */
static Vec begin_own_block(const LwfrStep *step, Work *work, LwfrTile span, BlockId id,
                           FaceSide *top) {
    FaceSide *sides[] = {id.block == span.first_block ? &work->first_left : &work->left,
                         right_side(work, id.block), &work->bottom, top};
    Vec alpha = begin_block(step, work, id, span.end_block, true, sides);
    EACH (side, step->layout.periodic[0] ? 0 : 2) {
        if (id.block == (side == LWFR_LEFT ? 0 : step->layout.blocks - 1)) {
            ghost_side(step, work, id, side, sides[side], &work->outer[side]);
        }
    }
    return alpha;
}

static void end_own_block(const LwfrStep *step, Work *work, LwfrTile span, BlockId id,
                          const Face *bottom, const Face *top) {
    const Pending *pending = &work->pending[id.block - span.first_block];
    Face right;
    EACH (i, FACE_VECTORS) {
        ((Vec *)&right)[i] =
            vec_window(((const Vec *)&pending[0].left)[i], ((const Vec *)&pending[1].left)[i], 1);
    }
    end_block(step, work, id, pending->alpha,
              (const Face *[]){&pending->left, &right, bottom, top});
}

#if DIMENSIONS == 1

static void sweep(const LwfrStep *step, Work *work, LwfrTile tile) {
    LwfrTile span = tile;
    for (; span.first_block < tile.end_block; span.first_block = span.end_block) {
        int left = tile.end_block - span.first_block;
        span.end_block = span.first_block + (left < SPAN_1D ? left : SPAN_1D);
        for (BlockId id = {span.first_block, 0}; id.block < span.end_block; id.block++) {
            work->pending[id.block - span.first_block].alpha =
                begin_own_block(step, work, span, id, NULL);
            cross_inner_faces(step, work, span, id);
        }
        cross_end_faces(step, work, span, 0);
        for (BlockId id = {span.first_block, 0}; id.block < span.end_block; id.block++) {
            end_own_block(step, work, span, id, NULL, NULL);
        }
    }
}

#else

/* Visits a block of the tile or of the row on either side of it, where `row` may lie beyond the
 * mesh. `own` is for it to fill, and `below` is what the block under it left. */
static void visit(const LwfrStep *step, Work *work, LwfrTile tile, int block, int row,
                  const Upward *below, Upward *own) {
    int rows = step->layout.rows;
    bool bounded = !step->layout.periodic[1];
    bool owned = row >= tile.first_row && row < tile.end_row;
    bool beyond_top = bounded && row == rows;
    BlockId id = {block, row < 0 ? rows - 1 : row < rows ? row : 0};
    Pending *pending = &work->pending[block];
    Vec alpha = {0};

    work->predictor.ahead[2] = (const Vec *)below;
    work->predictor.ahead[3] = block_at(step, step->next, (BlockId){block, row > 0 ? row - 1 : 0});
    if (owned) {
        alpha = begin_own_block(step, work, tile, id, &own->top);
    } else if (!beyond_top) {
        FaceSide *sides[] = {&work->left, &work->across, &work->bottom, &own->top};
        begin_block(step, work, id, tile.end_block, false, sides);
    }
    if (row < tile.first_row) {
        return;
    }
    const FaceSide *lower = &below->top;
    if (bounded && row == 0) {
        ghost_side(step, work, id, LWFR_BOTTOM, &work->bottom, &work->across);
        lower = &work->across;
    }
    if (bounded && owned && row == rows - 1) {
        ghost_side(step, work, id, LWFR_TOP, &own->top, &pending->beyond);
    }
    Mask live = block_live(step, block);
    face_flux(step, work, 1, lower, beyond_top ? &pending->beyond : &work->bottom, live,
              owned || beyond_top ? live : (Mask){0}, &own->bottom);
    if (row > tile.first_row) {
        end_own_block(step, work, tile, (BlockId){block, row - 1}, &below->bottom, &own->bottom);
    }
    if (owned) {
        pending->alpha = alpha;
        cross_inner_faces(step, work, tile, id);
    }
}

static void sweep(const LwfrStep *step, Work *work, LwfrTile tile) {
    /* A ring one longer than a row: the slot after a block's is that of the block below it. */
    int slots = step->layout.blocks + 1;
    int slot = 0;
    bool nothing_below = tile.first_row == 0 && !step->layout.periodic[1];
    for (int row = nothing_below ? 0 : tile.first_row - 1; row <= tile.end_row; row++) {
        EACH (block, step->layout.blocks) {
            int next = slot + 1 < slots ? slot + 1 : 0;
            visit(step, work, tile, block, row, &work->upward[next], &work->upward[slot]);
            slot = next;
        }
        if (row >= tile.first_row && row < tile.end_row) {
            cross_end_faces(step, work, tile, row);
        }
    }
}

#endif
#endif
