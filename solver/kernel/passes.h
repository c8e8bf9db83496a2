/* The passes of one kernel. Before this come its DIMENSIONS, GEOMETRY, DEGREE and FEATURES,
 * real.h, and its equation. The scheme:
 *
 *   element.h     arrays, and lines of them    block.h       where a block lies, and its size
 *   work.h        a thread's work space        neighbours.h  the elements around
 *   stencil.h     differences in time          divergence.h  D f + D g + D h
 *   predictor.h   F, S and the faces' sides    face.h        F*
 *   riemann.h     the Rusanov flux             boundary.h    the outer side of a face
 *   update.h      the step of one block        row.h         the faces of a row of blocks
 *   sweep.h       the order of the rows        mirror.h      walls, and the faces of solids
 *
 * What only some jobs use:
 *
 *   source.h         evaluating the source     source_predictor.h  s(m) and S
 *   source_step.h    its rules for dt          pulse.h             what varies within a step
 *   admissibility.h  flux and source limiters  scaling.h           the scaling limiter
 *   theta.h          the limiting primitive    tvb.h               the TVB limiter
 *   indicator.h      alpha                     subcells.h          the low-order scheme
 *   muscl.h          slopes in subcells        radial.h            cylinders and spheres
 *   steady.h         keeping a steady state    inside.h            inlets and outlets
 *   products.h       non-conservative terms    jumps.h             fluxes that jump with the place
 *   vacuum.h         dry beds                  crossing.h          those three at a face
 *   implicit.h       the implicit predictor    newton.h            its solve at a point
 *   front.h          unresolved reactions      runge_kutta.h       a predictor for 3-D
 *   force.h          a potential's part of s(m)
 *
 * `blend` has modal_indicator.h. `sharp` has jump_indicator.h and correction.h, and for a gas
 * hll.h, gas_face.h, gas_subcells.h and ripples.h. */
#ifndef LWFR_SOLVER_KERNEL_PASSES_H
#define LWFR_SOLVER_KERNEL_PASSES_H

#include <string.h>

#include "solver/kernel/front.h"
#include "solver/kernel/source_step.h"
#include "solver/kernel/sweep.h"
#include "solver/kernel/tvb.h"

static void start_blocks(const LwfrStep *step, Work *work, BlockId id, int blocks) {
    for (; blocks > 0; blocks--, id.block++) {
        Vec *block = block_at(step, step->next, id);
        if (has_any_source(step) && step->source.field_count > 0) {
            source_store_fields(step, work, id);
        }
        block[ALPHA] = vec_all(0);
        field_mean(step, id, block, block + MEAN);
        if (check_mean(step, work, id, block + MEAN)) {
            finish_block(step, work, id);
        }
        find_cuts(step, id, block + MEAN);
        if (WITH(STEADY) && step->next == step->steady) {
            store_steady_source(step, work, id);
        }
        if (!mask_any(block_live(step, id))) {
            /* No step writes to it. */
            memcpy(block_at(step, step->now, id), block, (ALPHA + 1) * sizeof *block);
        }
    }
}

static void limit_blocks(const LwfrStep *step, Work *work, BlockId id, int blocks) {
    for (; blocks > 0; blocks--, id.block++) {
        if (!WITH(SOLID) || mask_any(block_live(step, id))) {
            limit_tvb(step, work, id);
            finish_block(step, work, id);
        }
    }
}

static void visit_batches(const LwfrStep *step, Work *work, LwfrTile tile, LwfrPass pass) {
    enum { EXPLICIT = WITH(SOURCE) && !WITH(IMPLICIT) };
    static const struct {
        void (*visit)(const LwfrStep *step, Work *work, BlockId first, int blocks);
        int batch;
    } passes[] = {
        [LWFR_PASS_START] = {start_blocks, SITES},
        [LWFR_PASS_STIFFNESS] = {EXPLICIT ? measure_stiffness : NULL, SITES},
        [LWFR_PASS_SOURCE_ADMISSIBILITY] = {EXPLICIT ? check_source_admissibility : NULL,
                                            SOURCE_BATCH},
        [LWFR_PASS_SOURCE_PULSE] = {WITH(SOURCE) ? check_source_pulse : NULL, SITES},
        [LWFR_PASS_SOURCE_SWITCH] = {EXPLICIT ? check_source_switch : NULL, SOURCE_BATCH},
        [LWFR_PASS_FRONT] = {WITH(SOURCE) ? measure_fronts : NULL, SITES},
        [LWFR_PASS_FLUX_PULSE] = {WITH(UNSTEADY_FLUX) ? check_flux_pulse : NULL, SITES},
        [LWFR_PASS_TVB] = {WITH(TVB) ? limit_blocks : NULL, SITES},
    };
    int batch = passes[pass].batch;
    int end_plane = DIMENSIONS == 3 ? tile.end_plane : 1;
    for (BlockId id = {.plane = DIMENSIONS == 3 ? tile.first_plane : 0}; id.plane < end_plane;
         id.plane++) {
        for (id.row = tile.first_row; id.row < tile.end_row; id.row++) {
            for (id.block = tile.first_block; id.block < tile.end_block; id.block += batch) {
                int left = tile.end_block - id.block;
                passes[pass].visit(step, work, id, left < batch ? left : batch);
            }
        }
    }
}

/* After the Work itself come its arrays for a layer, and the formulas' scratch space. */
static size_t pending_slots(const LwfrStep *step) {
    return (size_t)row_slots(step) * (DIMENSIONS == 3 ? (size_t)strip_rows(step) + 1 : 1);
}

static size_t upward_slots(const LwfrStep *step) {
    return (size_t)row_slots(step) * (size_t)strip_rows(step);
}

static size_t top_slots(const LwfrStep *step) {
    return DIMENSIONS == 3 ? 3 * (size_t)step->layout.blocks : 0;
}

static size_t work_size(const LwfrStep *step) {
    return sizeof(Work) + pending_slots(step) * sizeof(Pending) +
           upward_slots(step) * sizeof(Upward) + top_slots(step) * sizeof(FaceSide) +
           LWFR_VECTOR_ALIGNMENT + step->scratch_size;
}

static Work *work_begin(const LwfrStep *step, void *memory, LwfrTally *tally) {
    Work *work = memory;
    work->pending = (Pending *)(work + 1);
    work->upward = (Upward *)(work->pending + pending_slots(step));
    work->tops = (FaceSide *)(work->upward + upward_slots(step));
    char *end = (char *)(work->tops + top_slots(step));
    work->scratch = end + -(uintptr_t)end % LWFR_VECTOR_ALIGNMENT;
    EACH (p, HALF) {
        work->derivative[p] = row_from(&step->operators.derivative[p]);
        work->interior[p] = row_from(&step->operators.interior[p]);
    }
    work->source.count = 0;
    work->tally = tally;
    work->rate = vec_all(tally->rate);
    work->source_rate = vec_all(tally->source_rate);
    EACH (k, NC) {
        work->least[k] = vec_all(tally->least[k]);
    }
    return work;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

static void work_end(const Work *work) {
    LwfrTally *tally = work->tally;
    EACH (lane, LANES) {
        tally->rate = larger(tally->rate, work->rate[lane]);
        tally->source_rate = larger(tally->source_rate, work->source_rate[lane]);
        EACH (k, NC) {
            double least = work->least[k][lane];
            tally->least[k] = least < tally->least[k] ? least : tally->least[k];
        }
    }
}

static void run(const LwfrStep *step, LwfrPass pass, LwfrTile tile, void *memory,
                LwfrTally *tally) {
    Work *work = work_begin(step, memory, tally);
    if (pass == LWFR_PASS_ADVANCE) {
        sweep(step, work, tile);
    } else {
        visit_batches(step, work, tile, pass);
    }
    work_end(work);
}

static double alpha(const LwfrStep *step, int i, int j) {
    int rows = step->problem->axes[1].cells;
    return smoothed_alpha(step, (BlockId){i / LANES, j % rows, j / rows})[i % LANES];
}

#define KERNEL                                                                                     \
    { work_size, run, alpha }

#endif
