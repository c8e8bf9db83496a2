/* A thread's work space. */
#ifndef LWFR_SOLVER_KERNEL_WORK_H
#define LWFR_SOLVER_KERNEL_WORK_H

#include "solver/kernel/divergence.h"
#include "solver/kernel/stencil.h"

/* Formulas are run on about this many vectors at once, which makes the cost of a call small. */
enum { SITES = POINTS > 64 ? POINTS : 64, SOURCE_BATCH = SITES / POINTS };

/* A Jacobian takes one state more than there are variables. */
enum { MAX_STATES = SITES + 1 };
_Static_assert(+MAX_STATES > +NV, "there is room for a Jacobian");

enum { SHAPES = LWFR_MAX_SHAPES(DIMENSIONS) };

enum { AHEAD = DIMENSIONS == 1 ? 2 : 4 };

typedef Vec Matrix[NV][NV];

/* One side of a face: what an element brings to it. With flux phi through the face, the end
 * subcell's fictitious update is base + gain phi. */
typedef struct {
    FaceField state; /* U: the trace of the state's average over the step */
    FaceField flux;  /* F^face */
    FaceField base;
    FaceField edge; /* what the low-order flux sees */
    Vec gain;
    Vec speed; /* of the mean */
    Vec alpha;
    Constraints margin; /* constraint values above which that update needs no limiting */
#if WITH(SHARP)
    Vec outflow; /* not 0 beyond such a boundary */
#ifdef GAS
    Vec velocity;         /* of the mean, along the normal */
    Vec sharpness[LINES]; /* of the end subcells' fluxes */
#endif
#endif
#if WITH(SOLID)
    Vec solid; /* 1 where the element is, and all else here means nothing */
#endif
    Vec q[LINES][NQ], edge_q[LINES][NQ]; /* that go with `state` and `edge` */
    Place places[KNOWS_PLACE ? LINES : 0];
} FaceSide;

INLINE Vec *face_side_place(const FaceSide *face, int line) {
    return KNOWS_PLACE ? (Vec *)face->places[line] : NULL;
}

/* What a face gives to the elements beside it. */
typedef struct {
    FaceField flux;                        /* F* */
    FaceField own[WITH(PRODUCTS) ? 2 : 0]; /* what the lower and the upper element add to it */
    Vec alpha[WITH(SHARP)];
} Face;

enum { SIDE_VECTORS = sizeof(FaceSide) / sizeof(Vec), FACE_VECTORS = sizeof(Face) / sizeof(Vec) };

enum { OWNED = -1 };

/* The block that is being predicted. */
typedef struct {
    BlockId id;
    int beside; /* the axis along which it borders the tile, or OWNED */
    Metric metric;
    const Vec *u;
    int order;         /* the derivatives in time that it follows */
    Field du[DEGREE];  /* u(1) to u(N) */
    Parts first_parts; /* of f(0) and g(0) */
    union {
        Parts parts; /* of f(m) and g(m), for the last m below N */
        Field U;     /* and then the average of the state over the step */
    };
    Parts average_parts; /* with U, these make F and G */
    Vec speed[DIMENSIONS][POINTS];
    Vec gains[SIDES];        /* of the faces' fluxes in the fictitious updates, as on a flat mesh */
    Place places[POINTS];    /* if the equation uses them */
    Field s;                 /* s(0) */
    Field S;                 /* its average over the step */
    Field spare;             /* s(N) */
    const Vec *coefficients; /* of the source, at t */
    const Vec *ahead[AHEAD]; /* fields that the sweep will want soon */
} Predictor;

/* Not a multiple of a page, or all stages would compete for the same sets of the cache. */
enum { COEFFICIENTS_APART = SITES * LWFR_MAX_COEFFICIENTS + 6 };

typedef struct {
    BlockId first; /* of the blocks whose coefficients are at hand */
    int count;
    Vec coefficients[STAGES][COEFFICIENTS_APART];
    /* Of a separable force: the moments [m][k] of each field's amplitude along each axis. */
    Vec moments[SHAPES][DIMENSIONS][NODES][NODES];
    Place position[SITES];
    Vec states[MAX_STATES * NV], primitive[MAX_STATES * NV], terms[MAX_STATES * NV],
        values[MAX_STATES * NV];
    Vec first_order[SITES * NV];
} SourceWork;

#if WITH(PRODUCTS)
typedef struct {
    Field first, average; /* their source at t, and over the step */
    Quantities first_q, average_q;
    Field sum;                         /* of theirs and the job's source */
    Quantities offsets[DIMENSIONS][2]; /* at the subcells' edges: what q owes to the place */
} ProductWork;
#endif

#if WITH(STEADY)
typedef struct {
    Mask on;    /* the elements that take their departure from it */
    Mask still; /* those that have none */
    Parts parts;
    Field start; /* of a sum, which cancels its change */
} SteadyWork;
#endif

#if WITH(IMPLICIT)
enum { SOLVED_STAGES = 3 };

typedef struct {
    const Vec *halfway; /* the source's coefficients in the middle of the step */
    Field Y;
    Parts parts;
    Field z[SOLVED_STAGES]; /* what the fluxes change in a step, at each stage but the last */
    Field k[SOLVED_STAGES]; /* and the source, by unknowns, at each but the first */
} ImplicitWork;
#endif

/* What a block leaves for later in the sweep. */
typedef struct {
    Face left;
    Vec alpha;
#if DIMENSIONS == 3
    Face bottom;
    Face seam; /* behind the first plane, and so before the last if z is periodic */
#endif
} Pending;

/* What a block leaves for the one after it along the last axis. */
typedef struct {
    union {
        FaceSide upper;
        Face boundary; /* in its place, where none comes after it */
    };
    Face lower;
} Upward;

typedef struct {
    Predictor predictor;
    Line derivative[HALF],
        interior[HALF]; /* those of LwfrOperators; the second is the block's own */
    FaceSide left, right[2], bottom, back, across;
    FaceSide mirrors[WITH(SOLID) ? 2 : 0];
    FaceSide first_left, outer[2]; /* for the ends of a row */
    Field discarded;
    Field edges[DIMENSIONS][2]; /* of the subcells */
    Field low;                  /* their update */
    Matrix matrices[4];         /* which may be too large for the stack */
    SourceWork source;
#if WITH(PRODUCTS)
    ProductWork products;
#endif
#if WITH(STEADY)
    SteadyWork steady;
#endif
#if WITH(IMPLICIT)
    ImplicitWork implicit;
#endif

    Constraints least;
    Vec rate, source_rate;
    LwfrTally *tally;

    Pending *pending; /* the row's under way, among those of a plane in 3-D */
    Upward *upward;
    FaceSide *tops; /* in 3-D, of this row and the last; then the first row's bottoms */
    void *scratch;  /* for formulas */
} Work;

INLINE void ask_halvings(Work *work, int halvings) {
    if (halvings > work->tally->halvings) {
        work->tally->halvings = halvings;
    }
}

/* The points of its sides along an axis that anybody will read. */
INLINE int wanted_lines(const Predictor *predictor, int axis) {
    return DIMENSIONS == 1 || predictor->beside == OWNED || predictor->beside == axis ? LINES : 0;
}

/* The derivative u(m) of the block being predicted. */
INLINE const Vec *derivative(const Predictor *predictor, int m) {
    return m == 0 ? predictor->u : predictor->du[m - 1];
}

/* Asks for memory that is wanted soon. */
INLINE void fetch_vectors(const Vec *first, int count) {
    enum { LINE_BYTES = 64, INTO_SECOND_LEVEL = 2 };
    ACROSS (line, (count * (int)sizeof(Vec) + LINE_BYTES - 1) / LINE_BYTES) {
        __builtin_prefetch((const char *)first + (ptrdiff_t)line * LINE_BYTES, 0,
                           INTO_SECOND_LEVEL);
    }
}

/* Asks for a state's worth of it. Spread over the predictor's points, the wait hides behind the
 * arithmetic. */
INLINE void fetch_ahead(const Predictor *predictor, int order, int m, int p) {
    UNROLLED (i, AHEAD) {
        if (i % (order + 1) == m) {
            fetch_vectors(AT(predictor->ahead[i], p), NV);
        }
    }
}

/* What a flux through an edge of the subcells changes at a node beside it. */
INLINE Vec subcell_ratio(const LwfrStep *step, const Predictor *predictor, int axis, int edge,
                         int node) {
    return predictor->metric.ratio[axis] / step->operators.weight[node] *
           widening(&predictor->metric.radii, axis, edge, node);
}

/* F and G. */
INLINE Fluxes average_fluxes(const Predictor *predictor) {
    return (Fluxes){predictor->U, predictor->average_parts};
}

/* One variable of T_m at a point and a stage. */
INLINE Vec predicted(const Predictor *predictor, int m, int stage, int p, int v) {
    Vec derivatives[NODES] = {0};
    UNROLLED (k, m + 1) {
        derivatives[k] = AT(derivative(predictor, k), p)[v];
    }
    return taylor(derivatives, m, stage);
}

#endif
