/* Evaluating the source, by the stages of LwfrSourceStages. */
#ifndef LWFR_SOLVER_KERNEL_SOURCE_H
#define LWFR_SOLVER_KERNEL_SOURCE_H

#include "solver/kernel/work.h"

/* The part of a variable's size by which it is nudged to differentiate a formula. */
static const double NUDGE = 0x1p-24;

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
    Place *position = work->source.position;
    EACH (b, blocks) {
        EACH (p, sites_per_block(at)) {
            if (at == LWFR_AT_POINTS) {
                point_place(step, block_after(first, b), p, *position++);
            } else {
                block_centre(step, block_after(first, b), *position++);
            }
        }
    }
}

/* Readies those blocks for source_coefficients. */
INLINE void source_locate(const LwfrStep *step, Work *work, LwfrSites at, BlockId first,
                          int blocks) {
    if (step->source.coefficients_use_place) {
        locate_sites(step, work, at, first, blocks);
    }
}

INLINE Vec *stored_fields(const LwfrStep *step, LwfrSites at, BlockId id) {
    size_t site = at == LWFR_AT_UNITS ? 0 : block_index(step, id) * sites_per_block(at);
    return (Vec *)step->source.stored[at] + site * step->source.field_count;
}

/* The columns x, y, z and then the stored fields, of the sites from a block on. */
INLINE void site_columns(const LwfrStep *step, Work *work, LwfrSites at, BlockId first,
                         LwfrColumn *columns) {
    int fields = step->source.field_count;
    UNROLLED (axis, LWFR_AXES) {
        columns[axis] = column(&work->source.position[0][axis], LWFR_AXES);
    }
    EACH (i, fields) {
        columns[LWFR_AXES + i] = column(stored_fields(step, at, first) + i, fields);
    }
}

static void source_store_fields(const LwfrStep *step, Work *work, BlockId id) {
    for (LwfrSites at = LWFR_AT_POINTS; at <= LWFR_AT_CENTRES; at++) {
        LwfrColumn columns[LWFR_AXES + LWFR_MAX_FIELDS];
        locate_sites(step, work, at, id, 1);
        site_columns(step, work, at, id, columns);
        lwfr_stage_run(step->source.stages[LWFR_STAGE_FIELDS], 0, columns, columns + LWFR_AXES,
                       (size_t)sites_per_block(at), work->scratch);
    }
}

/* coefficients[site][part] at time t, for the blocks last located. */
SHARED void source_coefficients(const LwfrStep *step, Work *work, LwfrSites at, BlockId first,
                                int blocks, double t, Vec *coefficients) {
    LwfrColumn given[LWFR_AXES + LWFR_MAX_FIELDS];
    LwfrColumn outputs[LWFR_MAX_COEFFICIENTS];
    int parts = step->source.coefficient_count;
    if (parts == 0) {
        return;
    }
    site_columns(step, work, at, first, given);
    EACH (i, parts) {
        outputs[i] = column(coefficients + i, parts);
    }
    lwfr_stage_run(step->source.stages[LWFR_STAGE_COEFFICIENTS], t, given, outputs,
                   (size_t)blocks * sites_per_block(at), work->scratch);
}

/* Adds weight times the job's terms at `count` states to `s`. The coefficients advance by `stride`
 * from one state to the next. */
SHARED void source_add_terms(const LwfrStep *step, Work *work, double t, const Vec *coefficients,
                             int stride, const Vec *u, int count, double weight, Vec *s) {
    const LwfrSourceStages *source = &step->source;
    LwfrColumn given[LWFR_MAX_COEFFICIENTS + 2 * NV];
    LwfrColumn outputs[NV];
    LwfrColumn *next = given;
    for (int part = source->first_part; part < source->coefficient_count; part++) {
        *next++ = column(coefficients + part, stride);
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
        outputs[term] = column(work->source.terms + (ptrdiff_t)term * MAX_STATES, 1);
    }
    lwfr_stage_run(step->source.stages[LWFR_STAGE_TERMS], t, given, outputs, (size_t)count,
                   work->scratch);
    EACH (term, source->term_count) {
        Vec *sums = s + source->variables[term];
        EACH (i, count) {
            *AT(sums, i) += weight * work->source.terms[term * MAX_STATES + i];
        }
    }
}

/* The whole source at `count` states. */
SHARED void source_evaluate(const LwfrStep *step, Work *work, double t, const Vec *coefficients,
                            int stride, const Vec *u, int count, Vec *restrict s) {
    if (step->source.has_force) {
        EACH (i, count) {
            State force;
            ACROSS (v, NV) {
                force[v] = EMPTY_SUM;
            }
            UNROLLED (axis, DIMENSIONS) {
                eq_add_force(EQ, AT(u, i), axis, coefficients[(ptrdiff_t)i * stride + axis], force);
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
        source_add_terms(step, work, t, coefficients, stride, u, count, 1, s);
    }
}

/* Those of the block being predicted. */
INLINE const Vec *coefficients_at(const LwfrStep *step, const Predictor *predictor, int stage) {
    return predictor->coefficients +
           (step->source.coefficients_use_time ? (stage - PRESENT) * COEFFICIENTS_APART : 0);
}

#endif
