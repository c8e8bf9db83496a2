/* The sweep along x: a row's blocks, and the faces between their lanes. */
#ifndef LWFR_SOLVER_KERNEL_ROW_H
#define LWFR_SOLVER_KERNEL_ROW_H

#include "solver/kernel/boundary.h"
#include "solver/kernel/face.h"
#include "solver/kernel/update.h"

/* A row in 1-D is swept in spans of this many blocks, which stay in the cache until ended. */
enum { SPAN_1D = 128 };

/* One more than the most blocks of a row that a sweep holds at once. */
INLINE int row_slots(const LwfrStep *step) {
    return 1 + (DIMENSIONS == 1 && step->layout.blocks > SPAN_1D ? SPAN_1D : step->layout.blocks);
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
    Mask live = block_inside(step, id);
    bool first = id.block == span.first_block;
    if (WITH(SOLID) &&
        !mask_any(block_live(step, id) | block_live(step, block_after(id, first ? 0 : -1)))) {
        return;
    }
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
    FaceSide *sides[] = {&work->left,   &work->across, &work->bottom,
                         &work->bottom, &work->back,   &work->back};
    const FaceSide *facing = sides[1 - side];
    id.block = column / LANES;
    if (side == LWFR_LEFT && id.block == span.end_block - 1) {
        facing = right_side(work, id.block);
    } else if (side == LWFR_RIGHT && id.block == span.first_block) {
        facing = &work->first_left;
    } else {
        begin_block(step, work, id, id.block + 1, 0, sides);
    }
    face_side_spread(facing, column % LANES, &work->outer[side]);
}

/* Resolves the faces at both ends of a span whose blocks have all begun. */
static void cross_end_faces(const LwfrStep *step, Work *work, LwfrTile span, BlockId id) {
    EACH (side, 2) {
        id.block = side == LWFR_LEFT ? span.first_block : span.end_block - 1;
        int column = block_end_column(step, side, id.block);
        int beyond = cell_beside(step, side, column);
        if (beyond >= 0) {
            face_side_from_column(step, work, span, id, side, beyond);
        }
        Mask lane = lane_only(column % LANES);
        Face face = {0};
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
                           FaceSide *top, FaceSide *front) {
    FaceSide *sides[] = {id.block == span.first_block ? &work->first_left : &work->left,
                         right_side(work, id.block),
                         &work->bottom,
                         top,
                         &work->back,
                         front};
    Vec alpha = begin_block(step, work, id, span.end_block, OWNED, sides);
    EACH (side, step->layout.periodic[0] ? 0 : 2) {
        if (id.block == (side == LWFR_LEFT ? 0 : step->layout.blocks - 1)) {
            ghost_side(step, work, id, side, sides[side], &work->outer[side]);
        }
    }
    return alpha;
}

/* `lower` and `upper` are its faces along the last axis. */
static void end_own_block(const LwfrStep *step, Work *work, LwfrTile span, BlockId id,
                          const Face *lower, const Face *upper) {
    const Pending *pending = &work->pending[id.block - span.first_block];
    Face right;
    EACH (i, FACE_VECTORS) {
        ((Vec *)&right)[i] =
            vec_window(((const Vec *)&pending[0].left)[i], ((const Vec *)&pending[1].left)[i], 1);
    }
#if DIMENSIONS == 3
    const Face *faces[] = {
        &pending->left, &right, &pending->bottom, &pending[row_slots(step)].bottom, lower, upper};
#else
    const Face *faces[] = {&pending->left, &right, lower, upper};
#endif
    end_block(step, work, id, pending->alpha, faces);
}

#endif
