/* The words that the scheme is written in: a block's arrays, and operations along a line of nodes.
 *
 * Every Vec holds one number for each of LANES elements. So that an element's result cannot depend
 * on its companions, work that only some lanes need follows one pattern: the common result is
 * computed for all lanes, always by the same code, and then replaced by selection in those lanes.
 */
#ifndef LWFR_SOLVER_KERNEL_ELEMENT_H
#define LWFR_SOLVER_KERNEL_ELEMENT_H

#include "solver/equation/flux.h"
#include "solver/kernel/kernel.h"

/* The step's equation, for the calls to its physics. */
#define EQ (&step->equation)

/* EACH stays a loop. UNROLLED is written out, so that its arrays can live in registers; the
 * sanitizers gain nothing by that but compile time. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is being declared. */
#define EACH(i, count) for (int i = 0; i < (count); i++)
#if defined(__SANITIZE_ADDRESS__) || defined(QUICK_TO_COMPILE)
#define UNROLLED(i, count) EACH (i, count)
#define UNROLL_FULLY
#elif defined(__clang__)
/* Given a number, clang unrolls by it before inlining tells the count, and keeps a loop for the
 * rest. */
#define UNROLLED(i, count) UNROLL_FULLY EACH (i, count)
#define UNROLL_FULLY _Pragma("clang loop unroll(full)")
#else
#define UNROLLED(i, count) _Pragma("GCC unroll 25") EACH (i, count)
#define UNROLL_FULLY _Pragma("GCC unroll 1024")
#endif

/* Over variables, parts or constraints. */
#ifdef MANY_VARIABLES
#define ACROSS(i, count) EACH (i, count)
#else
#define ACROSS(i, count) UNROLLED (i, count)
#endif

/* Over the lines of an element, which in 3-D are too many to write out. */
#if DIMENSIONS == 3
#define EACH_LINE(line) EACH (line, LINES)
#else
#define EACH_LINE(line) UNROLLED (line, LINES)
#endif

enum {
    NODES = DEGREE + 1, /* along a line */
    /* Along an axis; also the points of a face. */
    LINES = (DIMENSIONS > 1 ? NODES : 1) * (DIMENSIONS > 2 ? NODES : 1),
    POINTS = NODES * LINES,
    SIDES = 2 * DIMENSIONS,
    PAIRS = NODES / 2,      /* of mirrored nodes */
    HALF = (NODES + 1) / 2, /* those, and the middle node if there is one */
};

#if !WITH(PRODUCTS)
enum { NQ = 0, QUANTITIES_USE_PLACE = false };
#endif

enum {
    KNOWS_PLACE = USES_PLACE || WITH(PRODUCTS),
    /* Whether more than Rusanov's flux passes between two states: see crossing.h. */
    COUPLED = WITH(PRODUCTS) || WITH(JUMPS),
    /* Whether `sharp` may use what it knows of a gas's waves. */
    PLAIN_GAS = !TYPED && !COUPLED,
};

typedef Vec State[NV];
typedef Vec Constraints[NC > 0 ? NC : 1];
typedef Vec Field[POINTS * NV];    /* a state at each point */
typedef Vec FaceField[LINES * NV]; /* a state at each point of a face */
typedef Vec Place[LWFR_AXES];

/* The nonlinear parts of the fluxes at each point. */
typedef Field Parts[PARTS > 0 ? (PARTS + NV - 1) / NV : 1];

/* Likewise the quantities q of the products B(u) grad q. */
typedef Field Quantities[(NQ + NV - 1) / NV];

/* The i-th state of an array of them. */
#define AT(states, i) ((states) + (ptrdiff_t)(i)*NV)

/* Part k at point p. Parts lie as far apart as variables do, so one loop can serve both. */
#define PART_AT(parts, p, k) (AT((parts)[(k) / NV], p)[(k) % NV])

/* Where the items of a block lie, after its Field. */
#define MEAN (POINTS * NV)
#define SPEED (MEAN + NV)
#define ALPHA (SPEED + DIMENSIONS)

/* A sum starts at minus zero, to which the compiler need not add anything. */
#define EMPTY_SUM vec_all(-0.0)

#define limits_by(step, kind) (WITH(kind) && (step)->problem->scheme.limiter == LWFR_LIMITER_##kind)

INLINE bool in_shock_mode(const LwfrStep *step) {
    return WITH(SHARP) && !GEOMETRY && !COUPLED && !WITH(IMPLICIT) && step->shock_mode;
}

INLINE bool has_any_source(const LwfrStep *step) {
    return WITH(SOURCE) && step->source.present;
}

/* One that the update takes. It knows nothing of an implicit one. */
INLINE bool has_source(const LwfrStep *step) {
    return !WITH(IMPLICIT) && has_any_source(step);
}

/* At which the low-order scheme takes its fluxes. */
INLINE double half_time(const LwfrStep *step) {
    return step->t + 0.5 * step->dt;
}

/* Points are numbered along x first, and so are the lines along an axis, over the other axes. */
INLINE int point_of(int axis, int line, int node) {
    if (axis == 0 || axis == DIMENSIONS - 1) {
        return axis == 0 ? line * NODES + node : node * LINES + line;
    }
    return line % NODES + node * NODES + line / NODES * LINES;
}

INLINE int node_of(int axis, int point) {
    return axis == 0                ? point % NODES
           : axis == DIMENSIONS - 1 ? point / LINES
                                    : point / NODES % NODES;
}

/* The line along an axis on which a point lies. */
INLINE int line_of(int axis, int point) {
    if (axis == 0 || axis == DIMENSIONS - 1) {
        return axis == 0 ? point / NODES : point % LINES;
    }
    return point % NODES + point / LINES * NODES;
}

/* The values along a line, as the sums and differences of mirrored nodes. */
typedef struct {
    Vec even[HALF], odd[PAIRS];
} Line;

INLINE Line line_read(const Vec *field, int axis, int line, int v) {
    Line folded;
    UNROLLED (q, HALF) {
        Vec lower = AT(field, point_of(axis, line, q))[v];
        Vec upper = AT(field, point_of(axis, line, DEGREE - q))[v];
        folded.even[q] = q < PAIRS ? lower + upper : lower;
        if (q < PAIRS) {
            folded.odd[q] = lower - upper;
        }
    }
    return folded;
}

INLINE Vec line_even_part(const Line *line, const Line *row) {
    Vec sum = row->even[0] * line->even[0];
    UNROLLED (q, HALF - 1) {
        sum += row->even[q + 1] * line->even[q + 1];
    }
    return sum;
}

INLINE Vec line_odd_part(const Line *line, const Line *row) {
    Vec sum = row->odd[0] * line->odd[0];
    UNROLLED (q, PAIRS - 1) {
        sum += row->odd[q + 1] * line->odd[q + 1];
    }
    return sum;
}

/* A row of a matrix that may differ between the lanes, folded like a line. */
INLINE Line row_from(const LwfrFolded *row) {
    Line spread;
    UNROLLED (q, HALF) {
        spread.even[q] = vec_all(row->even[q]);
        if (q < PAIRS) {
            spread.odd[q] = vec_all(row->odd[q]);
        }
    }
    return spread;
}

/* The values at the lower and the upper face. */
INLINE void line_traces(const LwfrStep *step, const Vec *field, int axis, int line, int v,
                        Vec *lower, Vec *upper) {
    Line values = line_read(field, axis, line, v);
    Line trace = row_from(&step->operators.trace);
    Vec even = line_even_part(&values, &trace);
    Vec odd = line_odd_part(&values, &trace);
    *lower = even + odd;
    *upper = even - odd;
}

INLINE Mask state_is_finite(const Vec *u) {
    /* Zero times a number is zero, and times anything else NaN, whose bits outlast an or. */
    Mask probe = {0};
    ACROSS (v, NV) {
        probe |= (Mask)(0 * u[v]);
    }
    return (Vec)probe == 0;
}

/* The one of smaller size if they agree in sign, else zero. */
INLINE Vec minmod(Vec a, Vec b) {
    return vec_max(vec_min(a, b), vec_min(vec_max(a, b), vec_all(0)));
}

/* `a`, kept between 0 and 1. A NaN gives 0. */
INLINE Vec ramp(Vec a) {
    return vec_min(vec_max(a, vec_all(0)), vec_all(1));
}

#endif
