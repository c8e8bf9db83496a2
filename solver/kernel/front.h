/* Reaction fronts. The mesh smears a front over states that the true one passes in no time. If the
 * source makes those grow within a step, the mesh sets the front's speed. */
#ifndef LWFR_SOLVER_KERNEL_FRONT_H
#define LWFR_SOLVER_KERNEL_FRONT_H

#include "solver/kernel/neighbours.h"
#include "solver/kernel/source.h"

/* Of a variable's size: a smaller jump between two means is no front. */
static const double FRONT_JUMP = 0.05;

/* The way from one mean to the other is looked at in this many pieces. */
enum { FRONT_PIECES = 4 };

/* Adds to growth[piece] the slope of the term of variable v by that variable. It is the secant over
 * the piece, which also sees a reaction that starts at a threshold. */
static void add_growth(const LwfrStep *step, Work *work, const Vec *coefficients, const Vec *mean,
                       const Vec *jump, int v, Mask lanes, Vec *growth) {
    SourceWork *source = &work->source;
    EACH (i, 2 * FRONT_PIECES) {
        int piece = i / 2;
        EACH (w, NV) {
            AT(source->states, i)
            [w] = mean[w] + (piece + (w == v ? i % 2 : 0.5)) / FRONT_PIECES * jump[w];
        }
    }
    source_evaluate(step, work, step->t, coefficients, 0, source->states, 2 * FRONT_PIECES,
                    source->values);
    EACH (piece, FRONT_PIECES) {
        Vec rise = AT(source->values, 2 * piece + 1)[v] - AT(source->values, 2 * piece)[v];
        growth[piece] += vec_select(lanes, (double)FRONT_PIECES * rise / jump[v], vec_all(0));
    }
}

/* The trace of the source's Jacobian, which a relaxation makes negative and a rotation zero. */
static void measure_front(const LwfrStep *step, Work *work, BlockId id, int side,
                          const Vec *coefficients) {
    const Vec *mean = block_at(step, step->now, id) + MEAN;
    Neighbours beside = neighbours_find(step, step->now, id, side);
    Mask live = block_live(step, id) & ~beside.outside & ~beside.solid;
    Vec growth[FRONT_PIECES] = {0};
    State jump;
    State size;
    eq_size(EQ, mean, size);
    EACH (v, NV) {
        jump[v] = neighbours_read(&beside, MEAN + v) - mean[v];
    }
    EACH (term, step->source.term_count) {
        int v = step->source.variables[term];
        Mask steep = live & (vec_abs(jump[v]) > FRONT_JUMP * size[v]);
        if (mask_any(steep)) {
            add_growth(step, work, coefficients, mean, jump, v, steep, growth);
        }
    }
    EACH (piece, FRONT_PIECES) {
        work->rate = vec_select(vec_is_finite(growth[piece]), vec_max(growth[piece], work->rate),
                                work->rate);
    }
}

static void measure_fronts(const LwfrStep *step, Work *work, BlockId first, int blocks) {
    Vec *coefficients = work->source.coefficients[0];
    source_locate(step, work, LWFR_AT_CENTRES, first, blocks);
    source_coefficients(step, work, LWFR_AT_CENTRES, first, blocks, step->t, coefficients);
    EACH (b, blocks) {
        EACH (axis, DIMENSIONS) {
            measure_front(step, work, block_after(first, b), 2 * axis,
                          coefficients + (ptrdiff_t)b * step->source.coefficient_count);
        }
    }
}

#endif
