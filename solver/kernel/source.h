/* Evaluating the source, by the stages of LwfrSourceStages. */
#ifndef LWFR_SOLVER_KERNEL_SOURCE_H
#define LWFR_SOLVER_KERNEL_SOURCE_H

#include "solver/kernel/work.h"

/* Every `stride`-th vector from `first` on. */
INLINE LwfrColumn column(const Vec *first, int stride) {
    return (LwfrColumn){(double *)first, (size_t)stride * LANES};
}

INLINE int sites_per_block(LwfrSites at) {
    return at == LWFR_AT_POINTS ? POINTS : 1;
}

/* Sets the coordinates of the sites of `blocks` blocks. */
SHARED void locate_sites(const LwfrStep *step, Work *work, LwfrSites at, BlockId first,
                         int blocks) {
    const double *node = step->operators.node;
    Place *position = work->source.position;
    EACH (b, blocks) {
        EACH (p, sites_per_block(at)) {
            double xi = at == LWFR_AT_POINTS ? node[node_of(0, p)] : 0.5;
            double eta = at == LWFR_AT_POINTS ? node[node_of(1, p)] : 0.5;
            block_place(step, (BlockId){first.block + b, first.row}, xi, eta, *position++);
        }
    }
}

/* Readies those blocks for source_drive. */
INLINE void source_locate(const LwfrStep *step, Work *work, LwfrSites at, BlockId first,
                          int blocks) {
    if (step->source.drive_uses_place) {
        locate_sites(step, work, at, first, blocks);
    }
}

INLINE Vec *stored_fields(const LwfrStep *step, LwfrSites at, BlockId id) {
    size_t site = lwfr_layout_index(&step->layout, id.block, id.row) * sites_per_block(at);
    return (Vec *)step->source.stored[at] + site * step->source.field_count;
}

/* The columns x, y and then the stored fields, of the sites from a block on. */
INLINE void site_columns(const LwfrStep *step, Work *work, LwfrSites at, BlockId first,
                         LwfrColumn *columns) {
    int fields = step->source.field_count;
    columns[0] = column(&work->source.position[0][0], 2);
    columns[1] = column(&work->source.position[0][1], 2);
    EACH (i, fields) {
        columns[2 + i] = column(stored_fields(step, at, first) + i, fields);
    }
}

static void source_store_fields(const LwfrStep *step, Work *work, BlockId id) {
    for (LwfrSites at = LWFR_AT_POINTS; at <= LWFR_AT_CENTRES; at++) {
        LwfrColumn columns[2 + LWFR_MAX_FIELDS];
        locate_sites(step, work, at, id, 1);
        site_columns(step, work, at, id, columns);
        lwfr_program_run(step->source.fields, 0, columns, columns + 2, (size_t)sites_per_block(at),
                         work->scratch);
    }
}

/* drive[site][part] at time t, for the blocks last located. */
SHARED void source_drive(const LwfrStep *step, Work *work, LwfrSites at, BlockId first, int blocks,
                         double t, Vec *drive) {
    LwfrColumn given[2 + LWFR_MAX_FIELDS];
    LwfrColumn outputs[LWFR_MAX_DRIVE];
    int parts = step->source.drive_count;
    if (parts == 0) {
        return;
    }
    site_columns(step, work, at, first, given);
    EACH (i, parts) {
        outputs[i] = column(drive + i, parts);
    }
    lwfr_program_run(step->source.drive, t, given, outputs, (size_t)blocks * sites_per_block(at),
                     work->scratch);
}

/* Adds weight times the job's terms at `count` states to `s`. The drive advances by `drive_stride`
 * from one state to the next. */
SHARED void source_add_terms(const LwfrStep *step, Work *work, double t, const Vec *drive,
                             int drive_stride, const Vec *u, int count, double weight, Vec *s) {
    const LwfrSourceStages *source = &step->source;
    LwfrColumn given[LWFR_MAX_DRIVE + 2 * LWFR_MAX_VARIABLES];
    LwfrColumn outputs[LWFR_MAX_VARIABLES];
    LwfrColumn *next = given;
    for (int part = source->first_part; part < source->drive_count; part++) {
        *next++ = column(drive + part, drive_stride);
    }
    EACH (i, source->read_count) {
        int input = source->reads[i];
        *next++ = input < LWFR_INPUT_PRIMITIVE
                      ? column(u + (input - LWFR_INPUT_CONSERVED), NV)
                      : column(work->source.primitive + (input - LWFR_INPUT_PRIMITIVE), NV);
    }
    EACH (i, source->uses_primitive ? count : 0) {
        eq_primitive(EQ, AT(u, i), AT(work->source.primitive, i));
    }
    EACH (term, source->term_count) {
        outputs[term] = column(work->source.terms + (ptrdiff_t)term * SITES, 1);
    }
    lwfr_program_run(source->terms, t, given, outputs, (size_t)count, work->scratch);
    EACH (term, source->term_count) {
        Vec *sums = s + source->variables[term];
        EACH (i, count) {
            *AT(sums, i) += weight * work->source.terms[term * SITES + i];
        }
    }
}

/* The whole source at `count` states. */
SHARED void source_evaluate(const LwfrStep *step, Work *work, double t, const Vec *drive,
                            int drive_stride, const Vec *u, int count, Vec *restrict s) {
    if (step->source.has_force) {
        EACH (i, count) {
            State force;
            ACROSS (v, NV) {
                force[v] = EMPTY_SUM;
            }
            UNROLLED (axis, DIMENSIONS) {
                eq_add_force(EQ, AT(u, i), axis, drive[(ptrdiff_t)i * drive_stride + axis], force);
            }
            ACROSS (v, NV) {
                AT(s, i)[v] = force[v];
            }
        }
    } else {
        EACH (i, count * NV) {
            s[i] = vec_all(0);
        }
    }
    if (step->source.term_count > 0) {
        source_add_terms(step, work, t, drive, drive_stride, u, count, 1, s);
    }
}

/* Points the predictor at a block's drive for each stage. When that is not at hand, computes it for
 * a batch of the blocks before `end_block`. */
SHARED void source_prepare(const LwfrStep *step, Work *work, BlockId id, int end_block) {
    SourceWork *source = &work->source;
    if (step->source.drive_is_stored) {
        EACH (stage, STAGES) {
            work->predictor.drive[stage] = stored_fields(step, LWFR_AT_POINTS, id);
        }
        return;
    }
    bool moving = step->source.drive_uses_time;
    int offset = id.block - source->first.block;
    if (id.row != source->first.row || offset < 0 || offset >= source->count) {
        offset = 0;
        source->first = id;
        source->count = end_block - id.block < SOURCE_BATCH ? end_block - id.block : SOURCE_BATCH;
        source_locate(step, work, LWFR_AT_POINTS, id, source->count);
        EACH (stage, STAGES) {
            if (moving ? stage_is_used(stage) : stage == PRESENT) {
                source_drive(step, work, LWFR_AT_POINTS, id, source->count,
                             stage_time(step, step->dt, stage), source->drive[stage]);
            }
        }
    }
    EACH (stage, STAGES) {
        work->predictor.drive[stage] = source->drive[moving ? stage : PRESENT] +
                                       (ptrdiff_t)offset * POINTS * step->source.drive_count;
    }
}

#endif
