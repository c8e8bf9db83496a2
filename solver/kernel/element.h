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
#ifdef __SANITIZE_ADDRESS__
#define UNROLLED(i, count) EACH (i, count)
#else
#define UNROLLED(i, count) _Pragma("GCC unroll 25") EACH (i, count)
#endif

/* Over variables, parts or constraints. */
#ifdef MANY_VARIABLES
#define ACROSS(i, count) EACH (i, count)
#else
#define ACROSS(i, count) UNROLLED (i, count)
#endif

#define PARTS (DIMENSIONS == 2 ? NP : NP_X) /* NOLINT(bugprone-branch-clone) */

enum {
    NODES = DEGREE + 1,                  /* along a line */
    LINES = DIMENSIONS == 2 ? NODES : 1, /* along an axis; also the points of a face */
    POINTS = NODES * LINES,
    SIDES = 2 * DIMENSIONS,
    PAIRS = NODES / 2,      /* of mirrored nodes */
    HALF = (NODES + 1) / 2, /* those, and the middle node if there is one */
};

typedef Vec State[NV];
typedef Vec Constraints[NC > 0 ? NC : 1];
typedef Vec Field[POINTS * NV];    /* a state at each point */
typedef Vec FaceField[LINES * NV]; /* a state at each point of a face */
typedef Vec Place[2];              /* x and y */
typedef Field
    Parts[NP > NV ? (NP + NV - 1) / NV : 1]; /* the nonlinear parts of the fluxes at each point */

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

/* Which block of which row. */
typedef struct {
    int block, row;
} BlockId;

#define limits_by(step, kind) (WITH(kind) && (step)->problem->scheme.limiter == LWFR_LIMITER_##kind)

INLINE bool in_shock_mode(const LwfrStep *step) {
    return WITH(SHARP) && step->shock_mode;
}

INLINE bool has_source(const LwfrStep *step) {
    return WITH(SOURCE) && step->source.present;
}

/* At which the low-order scheme takes its fluxes. */
INLINE double half_time(const LwfrStep *step) {
    return step->t + 0.5 * step->dt;
}

INLINE Vec *block_at(const LwfrStep *step, double *solution, BlockId id) {
    return (Vec *)solution + lwfr_layout_index(&step->layout, id.block, id.row) * (ALPHA + 1);
}

/* The column of each lane's element. */
INLINE Vec block_columns(int block) {
    return vec_lane_numbers() + (double)(block * LANES);
}

/* The lanes that are elements of the mesh. */
INLINE Mask block_live(const LwfrStep *step, int block) {
    return block_columns(block) < (double)step->problem->axes[0].cells;
}

/* The place at (xi, eta) in the unit square of each element. Lanes past the end repeat the last. */
INLINE void block_place(const LwfrStep *step, BlockId id, double xi, double eta, Vec *place) {
    const LwfrAxis *axes = step->problem->axes;
    Vec columns = vec_min(block_columns(id.block), vec_all(axes[0].cells - 1));
    place[0] = axes[0].lower + (columns + xi) * lwfr_axis_spacing(&axes[0]);
    place[1] = vec_all(lwfr_axis_position(&axes[1], id.row, eta));
}

/* The point at a node of a line along an axis. */
INLINE int point_of(int axis, int line, int node) {
    return axis == 0 ? line * NODES + node : node * NODES + line;
}

INLINE int node_of(int axis, int point) {
    return axis == 0 ? point % NODES : point / NODES;
}

/* The line along an axis on which a point lies. */
INLINE int line_of(int axis, int point) {
    return axis == 0 ? point / NODES : point % NODES;
}

INLINE double point_weight(const LwfrStep *step, int point) {
    const double *weight = step->operators.weight;
    return DIMENSIONS == 2 ? weight[node_of(0, point)] * weight[node_of(1, point)] : weight[point];
}

/* dt / dx or dt / dy. */
INLINE double mesh_ratio(const LwfrStep *step, int axis) {
    return step->dt * step->per_spacing[axis];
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

SHARED void field_mean(const LwfrStep *step, const Vec *field, Vec *mean) {
    double weight[POINTS];
    UNROLLED (p, POINTS) {
        weight[p] = point_weight(step, p);
    }
    ACROSS (v, NV) {
        Vec sum = EMPTY_SUM;
        UNROLLED (p, POINTS) {
            sum += weight[p] * AT(field, p)[v];
        }
        mean[v] = sum;
    }
}

INLINE Mask state_is_finite(const Vec *u) {
    /* Zero times a number is zero, and times anything else NaN. */
    Vec probe = {0};
    ACROSS (v, NV) {
        probe += 0 * u[v];
    }
    return probe == 0;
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
