/* The order in which a pass visits a tile. It cuts the tile into boxes, whose sides and faces fit
 * into the work space, and goes through a box layer by layer along the last axis. A layer is
 * finished when the one after it has brought its sides. The blocks around a box bring theirs too.
 */
#ifndef LWFR_SOLVER_DIFFUSION_SWEEP_H
#define LWFR_SOLVER_DIFFUSION_SWEEP_H

#include <sys/param.h>

#include "solver/diffusion/volume.h"

/* A box's blocks along x, and in 3-D its rows. */
enum { RUN = DIMENSIONS == 3 ? 8 : 16, STRIP = DIMENSIONS == 3 ? 8 : 0 };

/* A row of blocks, with the faces at their lower sides. */
typedef struct {
    Sample samples[RUN][POINTS];
    DiffusiveFace faces[DIMENSIONS][RUN + 1];
} BlockRow;

/* What is kept for two layers or rows alternates between the first index's values. */
typedef struct {
    Evaluation own;
    LwfrTile box;
    Extremes extremes;
    Volume volume;
    Sample spare_samples[POINTS];
    DiffusiveSide spare[SIDES], beside, shifted;
    DiffusiveFace right_face;
    DiffusiveSide across[2][RUN + 1]; /* the left and the right ones of a row */
    DiffusiveSide tops[2][DIMENSIONS > 1 ? RUN : 0];
    DiffusiveSide fronts[2][STRIP][RUN];
    BlockRow rows[2][STRIP + 1];
    Work hyperbolic; /* for finish_block */
} Sweep;

INLINE BlockRow *block_row_at(Sweep *sweep, int row, int plane) {
    return DIMENSIONS == 3 ? &sweep->rows[plane & 1][row - sweep->box.first_row]
                           : &sweep->rows[row & 1][0];
}

/* The cell itself, its periodic image, or -1 beyond a boundary. */
INLINE int existing_cell(const LwfrStep *step, int axis, int cell) {
    int cells = step->problem->axes[axis].cells;
    return cell >= 0 && cell < cells     ? cell
           : step->layout.periodic[axis] ? (cell + cells) % cells
                                         : -1;
}

/* One side along x of any block of the row under way. */
static const DiffusiveSide *side_in_row(Sweep *sweep, BlockId id, int block, int side) {
    if (block >= sweep->box.first_block && block < sweep->box.end_block) {
        return &sweep->across[side][block - sweep->box.first_block];
    }
    DiffusiveSide *sides[SIDES];
    EACH (s, SIDES) {
        sides[s] = &sweep->spare[s];
    }
    id.block = block;
    sample_block(&sweep->own.pass, id, sweep->spare_samples);
    make_sides(&sweep->own, id, sweep->spare_samples, sides);
    return sides[side];
}

/* Puts into one lane the side of the element at the far end of a periodic row. */
static void wrap_round(Sweep *sweep, BlockId id, int side, int lane, DiffusiveSide *to) {
    const LwfrStep *step = sweep->own.pass.step;
    Mask chosen = vec_lane_numbers() == (double)lane;
    if (!step->layout.periodic[0]) {
        to->kind = vec_select(chosen, vec_all(IS_OUTSIDE), to->kind);
        return;
    }
    int column = side == LWFR_LEFT ? 0 : step->problem->axes[0].cells - 1;
    const Vec *from = (const Vec *)side_in_row(sweep, id, column / LANES, side);
    EACH (i, VECTORS_IN(DiffusiveSide)) {
        ((Vec *)to)[i] = vec_select(chosen, vec_all(from[i][column % LANES]), ((Vec *)to)[i]);
    }
}

/* Face n is at the left of the box's block n. The row's last face is in the lane after its last
 * element, which may be the first of a further block. */
static void join_row(Sweep *sweep, BlockId id, DiffusiveFace *faces) {
    const LwfrStep *step = sweep->own.pass.step;
    int cells = step->problem->axes[0].cells;
    int first = sweep->box.first_block;
    int count = sweep->box.end_block - first;
    for (int n = 0; n <= count && (first + n) * LANES <= cells; n++) {
        id.block = first + n;
        DiffusiveSide *upper = n < count ? &sweep->across[LWFR_LEFT][n] : &sweep->beside;
        const Vec *own = (const Vec *)&sweep->across[LWFR_RIGHT][MIN(n, count - 1)];
        const Vec *before =
            id.block > 0 ? (const Vec *)side_in_row(sweep, id, id.block - 1, LWFR_RIGHT) : own;
        EACH (i, VECTORS_IN(DiffusiveSide)) {
            ((Vec *)&sweep->shifted)[i] = vec_window(before[i], own[i], LANES - 1);
        }
        if (n == count) {
            *upper = *side_in_row(sweep, id, MIN(id.block, step->layout.blocks - 1), LWFR_LEFT);
            /* Only the first lane is this box's face. */
            Mask rest = vec_lane_numbers() > 0;
            upper->kind = vec_select(rest, vec_all(IS_OUTSIDE), upper->kind);
            sweep->shifted.kind = vec_select(rest, vec_all(IS_OUTSIDE), sweep->shifted.kind);
        }
        if (id.block == 0) {
            wrap_round(sweep, id, LWFR_RIGHT, 0, &sweep->shifted);
        }
        if (id.block == cells / LANES && (n < count || cells % LANES == 0)) {
            wrap_round(sweep, id, LWFR_LEFT, cells % LANES, upper);
        }
        join_sides(&sweep->own, id, 0, &sweep->shifted, upper, &faces[n]);
    }
}

/* The face at the lower side of a cell along y or z, which may be one past the last. */
static void join_layers(Sweep *sweep, BlockId id, int axis, int cell, DiffusiveSide *lower,
                        DiffusiveSide *upper, DiffusiveFace *face) {
    DiffusiveSide *sides[] = {lower, upper};
    EACH (end, 2) {
        if (existing_cell(sweep->own.pass.step, axis, cell - 1 + end) < 0) {
            *sides[end] = *sides[1 - end];
            sides[end]->kind = vec_all(IS_OUTSIDE);
        }
    }
    join_sides(&sweep->own, id, axis, lower, upper, face);
}

/* The row may lie just outside the box. */
static void visit_row(Sweep *sweep, int row, int plane) {
    const LwfrStep *step = sweep->own.pass.step;
    const LwfrTile *box = &sweep->box;
    bool own_row = row >= box->first_row && row < box->end_row;
    bool own_plane = plane >= box->first_plane && plane < box->end_plane;
    BlockId id = {0, existing_cell(step, 1, row), existing_cell(step, 2, plane)};
    EACH (n, box->end_block - box->first_block) {
        DiffusiveSide *sides[LWFR_SIDE_COUNT] = {&sweep->across[0][n], &sweep->across[1][n]};
#if DIMENSIONS > 1
        sides[LWFR_BOTTOM] = &sweep->spare[LWFR_BOTTOM];
        sides[LWFR_TOP] = &sweep->tops[row & 1][n];
#endif
#if DIMENSIONS > 2
        sides[LWFR_BACK] = &sweep->spare[LWFR_BACK];
        sides[LWFR_FRONT] = own_row ? &sweep->fronts[plane & 1][row - box->first_row][n]
                                    : &sweep->spare[LWFR_FRONT];
#endif
        id.block = box->first_block + n;
        if (id.row >= 0 && id.plane >= 0) {
            Sample *samples = own_row && own_plane ? block_row_at(sweep, row, plane)->samples[n]
                                                   : sweep->spare_samples;
            sample_block(&sweep->own.pass, id, samples);
            make_sides(&sweep->own, id, samples, sides);
        }
#if DIMENSIONS > 1
        if (own_plane && row >= box->first_row) {
            join_layers(sweep, id, 1, row, &sweep->tops[~row & 1][n], sides[LWFR_BOTTOM],
                        &block_row_at(sweep, row, plane)->faces[1][n]);
        }
#endif
#if DIMENSIONS > 2
        if (own_row && plane >= box->first_plane) {
            join_layers(sweep, id, 2, plane, &sweep->fronts[~plane & 1][row - box->first_row][n],
                        sides[LWFR_BACK], &block_row_at(sweep, row, plane)->faces[2][n]);
        }
#endif
    }
    if (own_row && own_plane) {
        join_row(sweep, id, block_row_at(sweep, row, plane)->faces[0]);
    }
}

static void finish_row(Sweep *sweep, int row, int plane) {
    const LwfrDiffusionPass *pass = &sweep->own.pass;
    const BlockRow *here = block_row_at(sweep, row, plane);
    Volume *volume = &sweep->volume;
    EACH (n, sweep->box.end_block - sweep->box.first_block) {
        const Vec *left = (const Vec *)&here->faces[0][n];
        const Vec *further = (const Vec *)&here->faces[0][n + 1];
        EACH (i, VECTORS_IN(DiffusiveFace)) {
            ((Vec *)&sweep->right_face)[i] = vec_window(left[i], further[i], 1);
        }
        volume->id = (BlockId){sweep->box.first_block + n, row, plane};
        volume->ahead =
            (BlockId){volume->id.block, MIN(row + 2 * (DIMENSIONS == 2), sweep->box.end_row - 1),
                      MIN(plane + 2, sweep->box.end_plane - 1)};
        volume->samples = here->samples[n];
        UNROLLED (axis, DIMENSIONS) {
            volume->faces[2 * axis] = &here->faces[axis][n];
            volume->faces[2 * axis + 1] =
                axis == 0
                    ? &sweep->right_face
                    : &block_row_at(sweep, row + (axis == 1), plane + (axis == 2))->faces[axis][n];
        }
        find_change(pass, volume);
        if (pass->finds_rate) {
            note_diffusivities(&sweep->own, volume);
        }
        combine_stages(pass, volume->id, volume->change[0]);
        if (pass->is_last) {
            store_diffused_block(&sweep->own, &sweep->hyperbolic, volume, &sweep->extremes);
        }
    }
}

static void sweep_box(Sweep *sweep) {
    const LwfrTile *box = &sweep->box;
    int beyond = DIMENSIONS == 3;
    for (int plane = box->first_plane - beyond; plane < box->end_plane + beyond; plane++) {
        int around = DIMENSIONS > 1 && plane >= box->first_plane && plane < box->end_plane;
        for (int row = box->first_row - around; row < box->end_row + around; row++) {
            visit_row(sweep, row, plane);
            if (DIMENSIONS < 3 && row - around >= box->first_row) {
                finish_row(sweep, row - around, plane);
            }
        }
        for (int row = box->first_row; plane > box->first_plane && row < box->end_row; row++) {
            finish_row(sweep, row, plane - 1);
        }
    }
}

static void keep_greatest(Vec values, double *kept) {
    EACH (lane, LANES) {
        *kept = MAX(values[lane], *kept);
    }
}

static void run_diffusion(const LwfrDiffusionPass *pass, LwfrTile tile, void *memory,
                          LwfrDiffusionTally *tally) {
    Sweep *sweep = memory;
    Work *work = &sweep->hyperbolic;
    LwfrTile *box = &sweep->box;
    sweep->own = (Evaluation){.pass = *pass, .tally = tally};
    work->tally = &tally->common;
    work->rate = vec_all(0);
    EACH (k, NC) {
        work->least[k] = vec_all(INFINITY);
    }
    EACH (i, VECTORS_IN(Extremes)) {
        ((Vec *)&sweep->extremes)[i] = vec_all(-INFINITY);
    }
    *box = tile;
    for (; box->first_row < tile.end_row; box->first_row = box->end_row) {
        box->end_row = DIMENSIONS == 3 ? MIN(box->first_row + STRIP, tile.end_row) : tile.end_row;
        for (box->first_block = tile.first_block; box->first_block < tile.end_block;
             box->first_block = box->end_block) {
            box->end_block = MIN(box->first_block + RUN, tile.end_block);
            sweep_box(sweep);
        }
    }
    keep_greatest(sweep->own.rate, &tally->rate);
    keep_greatest(sweep->own.backward_rate, &tally->backward_rate);
    keep_greatest(work->rate, &tally->common.rate);
    EACH (i, pass->is_last ? ROWS : 0) {
        keep_greatest(sweep->extremes.change[i], &tally->rows[i].change);
        keep_greatest(sweep->extremes.high[i], &tally->rows[i].high);
        keep_greatest(sweep->extremes.low[i], &tally->rows[i].low);
        keep_greatest(sweep->extremes.size[i], &tally->rows[i].size);
    }
    EACH (n, NC * LANES) {
        double *least = &tally->common.least[n / LANES];
        *least = MIN(work->least[n / LANES][n % LANES], *least);
    }
}

const LwfrDiffusionKernel diffusion_kernel = {sizeof(Sweep), run_diffusion};

#endif
