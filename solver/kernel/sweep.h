/* One step of a tile, in a single sweep that reads the old solution and writes the new one once.
 *
 * Blocks are begun row by row. A face is resolved as soon as both its sides have been predicted,
 * and a block is ended as soon as all its faces are: in 2-D that is one row later, and in 3-D one
 * plane. The blocks around the tile are predicted as well, for their side of a face, so a tile
 * waits for nobody. */
#ifndef LWFR_SOLVER_KERNEL_SWEEP_H
#define LWFR_SOLVER_KERNEL_SWEEP_H

#include "solver/kernel/row.h"

#if DIMENSIONS == 1

INLINE int strip_rows(const LwfrStep *step) {
    (void)step;
    return 0;
}

static void sweep(const LwfrStep *step, Work *work, LwfrTile tile) {
    LwfrTile span = tile;
    for (; span.first_block < tile.end_block; span.first_block = span.end_block) {
        int left = tile.end_block - span.first_block;
        span.end_block = span.first_block + (left < SPAN_1D ? left : SPAN_1D);
        for (BlockId id = {.block = span.first_block}; id.block < span.end_block; id.block++) {
            work->pending[id.block - span.first_block].alpha =
                begin_own_block(step, work, span, id, NULL, NULL);
            cross_inner_faces(step, work, span, id);
        }
        cross_end_faces(step, work, span, (BlockId){0});
        for (BlockId id = {.block = span.first_block}; id.block < span.end_block; id.block++) {
            end_own_block(step, work, span, id, NULL, NULL);
        }
    }
}

#else

/* A layer is a row in 2-D and a plane in 3-D, and they follow each other along this axis. */
enum { LAST = DIMENSIONS - 1 };

/* In 3-D a tile is swept in strips along y, whose planes stay in the last cache until ended. Each
 * costs two rows more, so it has no fewer than this. */
enum { STRIP_BYTES = 16 << 20, LEAST_STRIP_ROWS = 8 };

INLINE int strip_rows(const LwfrStep *step) {
    if (DIMENSIONS == 2) {
        return 1;
    }
    size_t row = (size_t)step->layout.blocks * (sizeof(Pending) + sizeof(Upward) + sizeof(Field));
    int rows = STRIP_BYTES / row > LEAST_STRIP_ROWS ? (int)(STRIP_BYTES / row) : LEAST_STRIP_ROWS;
    return rows < step->problem->axes[1].cells ? rows : step->problem->axes[1].cells;
}

/* Predicts a block beside the tile, for its sides along y or z. It may lie across a periodic
 * boundary. */
static void begin_block_beside(const LwfrStep *step, Work *work, BlockId id, int axis,
                               FaceSide *top, FaceSide *front) {
    int cells = step->problem->axes[axis].cells;
    FaceSide *sides[] = {&work->left, &work->across, &work->bottom, top, &work->back, front};
    begin_block(step, work, block_moved(id, axis, (block_cell(id, axis) + cells) % cells),
                step->layout.blocks, axis, sides);
}

/* Resolves the face below the block just begun, along y or z. `below` is the side beyond it, but at
 * a boundary. */
static void cross_lower_face(const LwfrStep *step, Work *work, BlockId id, int axis, bool owned,
                             const FaceSide *below, Face *face) {
    const FaceSide *own = axis == 1 ? &work->bottom : &work->back;
    Mask inside = block_inside(step, id);
    if (!step->layout.periodic[axis] && block_cell(id, axis) == 0) {
        ghost_side(step, work, id, 2 * axis, own, &work->across);
        below = &work->across;
    }
    face_flux(step, work, axis, below, own, inside, owned ? inside : (Mask){0}, face);
}

/* Resolves the face above it if that is a boundary, while its predictor is at hand. */
static void cross_upper_boundary(const LwfrStep *step, Work *work, BlockId id, int axis,
                                 const FaceSide *own, Face *face) {
    if (!step->layout.periodic[axis] &&
        block_cell(id, axis) == step->problem->axes[axis].cells - 1) {
        Face found;
        ghost_side(step, work, id, 2 * axis + 1, own, &work->across);
        face_flux(step, work, axis, own, &work->across, block_inside(step, id),
                  block_inside(step, id), &found);
        *face = found;
    }
}

/* Whether the tile is its own neighbour along an axis. In 3-D the layers beside a tile are a large
 * part of the work, so it then uses what it has predicted already. */
INLINE bool wraps(const LwfrStep *step, LwfrTile tile, int axis) {
    int layers = axis == 1 ? tile.end_row - tile.first_row : tile.end_plane - tile.first_plane;
    return layers == step->layout.layers[axis] && step->layout.periodic[axis] && DIMENSIONS == 3;
}

#if DIMENSIONS == 3
/* The top sides of successive rows take turns in two places. */
INLINE FaceSide *top_side(const LwfrStep *step, const Work *work, int block, int row) {
    return &work->tops[(row & 1) * step->layout.blocks + block];
}

INLINE void cross_row_faces(const LwfrStep *step, Work *work, LwfrTile strip, BlockId id) {
    Pending *pending = &work->pending[id.block];
    FaceSide *first_bottom = &work->tops[2 * step->layout.blocks + id.block];
    if (wraps(step, strip, 1) && id.row == 0) {
        *first_bottom = work->bottom;
    } else {
        cross_lower_face(step, work, id, 1, true, top_side(step, work, id.block, id.row - 1),
                         &pending->bottom);
    }
    if (wraps(step, strip, 1) && id.row == strip.end_row - 1) {
        Face *face = &pending[row_slots(step)].bottom;
        face_flux(step, work, 1, top_side(step, work, id.block, id.row), first_bottom,
                  block_inside(step, id), block_inside(step, id), face);
        pending[-(ptrdiff_t)id.row * row_slots(step)].bottom = *face;
    }
    cross_upper_boundary(step, work, id, 1, top_side(step, work, id.block, id.row),
                         &pending[row_slots(step)].bottom);
}

/* Visits the row on one side of a strip, unless that is a boundary. */
static void visit_row_beside(const LwfrStep *step, Work *work, BlockId id, bool after) {
    bool exists =
        step->layout.periodic[1] || (id.row >= 0 && id.row < step->problem->axes[1].cells);
    for (id.block = 0; exists && id.block < step->layout.blocks; id.block++) {
        begin_block_beside(step, work, id, 1, top_side(step, work, id.block, id.row),
                           &work->outer[0]);
        if (after) {
            cross_lower_face(step, work, id, 1, false, top_side(step, work, id.block, id.row - 1),
                             &work->pending[id.block].bottom);
        }
    }
}

#define seam_of(work, id) (&(work)->pending[(id).block].seam)
#else
#define seam_of(work, id) (&(work)->pending[(id).block].left) /* never used, as nothing wraps */
#define top_side(...) NULL
#define cross_row_faces(...) (void)0
#define visit_row_beside(...) (void)0
#endif

/* Visits a block of the tile or of the layer on either side of it, which may lie beyond the mesh.
 * `own` is for it to fill, and `below` is what the block before it left. */
static void visit(const LwfrStep *step, Work *work, LwfrTile tile, BlockId id, const Upward *below,
                  Upward *own) {
    int layer = block_cell(id, LAST);
    int first = DIMENSIONS == 2 ? tile.first_row : tile.first_plane;
    bool owned = layer >= first && layer < (DIMENSIONS == 2 ? tile.end_row : tile.end_plane);
    bool wrapped = wraps(step, tile, LAST);
    bool beyond =
        (wrapped || !step->layout.periodic[LAST]) && layer == step->problem->axes[LAST].cells;
    FaceSide *top = DIMENSIONS == 2 ? &own->upper : top_side(step, work, id.block, id.row);
    BlockId before = block_moved(id, LAST, layer > first ? layer - 1 : first);
    Vec alpha = {0};

    work->predictor.ahead[2] = (const Vec *)below;
    work->predictor.ahead[3] = block_at(step, step->next, before);
    if (owned) {
        alpha = begin_own_block(step, work, tile, id, top, &own->upper);
    } else if (!beyond) {
        begin_block_beside(step, work, id, LAST, top, &own->upper);
    }
    if (layer >= first && !beyond) {
        cross_lower_face(step, work, id, LAST, owned, &below->upper, &own->lower);
    }
    if (wrapped && layer == first) {
        *seam_of(work, id) = own->lower;
    }
    if (layer > first) {
        end_own_block(step, work, tile, before, &below->lower,
                      !beyond   ? &own->lower
                      : wrapped ? seam_of(work, id)
                                : &below->boundary);
    }
    if (owned) {
        work->pending[id.block].alpha = alpha;
        cross_upper_boundary(step, work, id, LAST, &own->upper, &own->boundary);
        cross_row_faces(step, work, tile, id);
        cross_inner_faces(step, work, tile, id);
    }
}

static void sweep_strip(const LwfrStep *step, Work *work, LwfrTile strip) {
    int first = DIMENSIONS == 2 ? strip.first_row : strip.first_plane;
    int end = DIMENSIONS == 2 ? strip.end_row : strip.end_plane;
    int rows = DIMENSIONS == 2 ? 1 : strip.end_row - strip.first_row;
    /* A ring one longer than a layer: the slot after a block's is that of the block before it. */
    int slots = rows * step->layout.blocks + 1;
    int slot = 0;
    Pending *pending = work->pending;
    for (int layer = first == 0 && !step->layout.periodic[LAST] ? 0 : first - 1; layer <= end;
         layer++) {
        bool owned = layer >= first && layer < end;
        BlockId id = block_moved((BlockId){.row = strip.first_row}, LAST, layer);
        if (owned && !wraps(step, strip, 1)) {
            visit_row_beside(step, work, block_moved(id, 1, id.row - 1), false);
        }
        for (int row = 0; row < rows; row++, id.row++, work->pending += row_slots(step)) {
            for (id.block = 0; id.block < step->layout.blocks; id.block++) {
                int next = slot + 1 < slots ? slot + 1 : 0;
                visit(step, work, strip, id, &work->upward[next], &work->upward[slot]);
                slot = next;
            }
            if (owned) {
                cross_end_faces(step, work, strip, id);
            }
        }
        if (owned && !wraps(step, strip, 1)) {
            visit_row_beside(step, work, id, true);
        }
        work->pending = pending;
    }
}

static void sweep(const LwfrStep *step, Work *work, LwfrTile tile) {
    int rows = tile.end_row - tile.first_row;
    int strips = DIMENSIONS == 2 ? 1 : (rows + strip_rows(step) - 1) / strip_rows(step);
    EACH (i, strips) {
        LwfrTile strip = tile;
        strip.first_row = tile.first_row + (int)((int64_t)rows * i / strips);
        strip.end_row = tile.first_row + (int)((int64_t)rows * (i + 1) / strips);
        sweep_strip(step, work, strip);
    }
}

#endif
#endif
