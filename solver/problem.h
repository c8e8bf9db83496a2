/* Everything that defines a simulation. The solver takes it as valid: whoever fills it in checks
 * the ranges noted here. */
#ifndef LWFR_SOLVER_PROBLEM_H
#define LWFR_SOLVER_PROBLEM_H

#include "solver/equation/equation.h"
#include "solver/formula/formula.h"

enum { LWFR_MAX_DEGREE = 4, LWFR_MAX_PIECES = 16, LWFR_MAX_PROBES = 64 };
enum { LWFR_PROBE_NAME_SIZE = 64 };

/* Of a cell's width: what is this near to its face is on it. */
#define LWFR_ON_FACE 1e-9

/* An axis that the problem does not have is one cell on [0, 1]. */
typedef struct {
    double lower, upper;
    int cells;
    double *faces; /* [cells + 1], rising from `lower` to `upper`; NULL where they are even */
} LwfrAxis;

/* The power of x that a face across it has for its area. */
typedef enum { LWFR_CARTESIAN, LWFR_CYLINDRICAL, LWFR_SPHERICAL } LwfrGeometry;

/* Side s lies across axis s / 2, at its upper end if s is odd. */
typedef enum {
    LWFR_LEFT,
    LWFR_RIGHT,
    LWFR_BOTTOM,
    LWFR_TOP,
    LWFR_BACK,
    LWFR_FRONT,
    LWFR_SIDE_COUNT
} LwfrSide;

typedef enum {
    LWFR_BOUNDARY_PERIODIC,
    LWFR_BOUNDARY_OUTFLOW,
    LWFR_BOUNDARY_WALL,
    LWFR_BOUNDARY_STATE,
} LwfrBoundaryType;

/* What diffusion sees of a gas's wall. The formulas are of the place and the time, or none. */
typedef struct {
    bool no_slip;
    LwfrFormula velocity[LWFR_AXES], temperature;
} LwfrWall;

typedef struct {
    LwfrBoundaryType type;
    LwfrWall wall;
    LwfrFormula where;                     /* of x, y, t; none in a side's last piece */
    LwfrFormula state[LWFR_MAX_VARIABLES]; /* primitive, of x, y, t */
    /* If the job's state uses the one inside, this is it, and `state` only stands in for it in
     * estimates. */
    bool uses_inside;
    LwfrFormula condition[LWFR_MAX_VARIABLES];
} LwfrBoundaryPiece;

/* A point takes the first piece whose `where` is not zero there. A periodic side has one piece, and
 * faces a periodic side. */
typedef struct {
    int piece_count;
    LwfrBoundaryPiece pieces[LWFR_MAX_PIECES];
} LwfrBoundary;

typedef struct {
    LwfrFormula potential;                 /* of x, y, t; or none */
    bool axes[LWFR_AXES];                  /* along which the potential acts */
    LwfrFormula terms[LWFR_MAX_VARIABLES]; /* per conserved variable, of any input; or none */
    bool implicit;
} LwfrSource;

/* As the job has it: formulas of any input that keep their gradients, or none. */
typedef struct {
    bool is_given;
    LwfrFormula viscosity, conductivity;
    LwfrFormula flux[LWFR_AXES][LWFR_MAX_VARIABLES]; /* per conserved variable */
} LwfrDiffusionSpec;

typedef struct LwfrDiffusion LwfrDiffusion; /* solver/diffusion/law.h */

enum { LWFR_MAX_PRODUCTS = 16 };

/* The terms of the source that are not conservative: for each variable, the sum of
 * factors[j][variable] times the slope of quantities[j] along axes[j]. */
typedef struct {
    int count;
    int axes[LWFR_MAX_PRODUCTS];
    LwfrFormula quantities[LWFR_MAX_PRODUCTS];
    LwfrFormula factors[LWFR_MAX_PRODUCTS][LWFR_MAX_VARIABLES]; /* or none */
} LwfrProducts;

typedef enum {
    LWFR_LIMITER_NONE,
    LWFR_LIMITER_TVB,
    LWFR_LIMITER_BLEND,
    LWFR_LIMITER_SHARP
} LwfrLimiter;
typedef enum { LWFR_SUBCELLS_MUSCL_HANCOCK, LWFR_SUBCELLS_FIRST_ORDER } LwfrSubcells;

typedef struct {
    int degree;        /* 1 to LWFR_MAX_DEGREE */
    double cfl_safety; /* in (0, 1] */
    LwfrLimiter limiter;
    double tvb_m;            /* at least 0 */
    double tvb_beta;         /* in [1, 2] */
    bool tvb_characteristic; /* only for a built-in equation */
    LwfrSubcells subcells;
    double alpha_max; /* in [0, 1] */
    bool limit_flux, limit_source;
    bool skip_scaling; /* no job sets this: it lets a test show what that limiter prevents */
} LwfrScheme;

typedef struct {
    double start, end; /* rising */
    double step;       /* fixed, or 0 */
    double max_step;   /* or 0 */
} LwfrTime;

typedef struct {
    char name[LWFR_PROBE_NAME_SIZE]; /* needs no quoting in CSV */
    double place[LWFR_AXES];         /* in the domain, give or take lwfr_axis_slack */
} LwfrProbe;

typedef struct LwfrDiagnostics LwfrDiagnostics; /* solver/output/diagnostics.h */
typedef struct LwfrStartFrame LwfrStartFrame;   /* solver/view/transfer.h */

typedef struct {
    double *times; /* of the frames: rising from the start to the end */
    int time_count;
    bool csv, vtk;
    LwfrProbe *probes;
    int probe_count; /* at most LWFR_MAX_PROBES */
    const LwfrDiagnostics *fields, *integrals;
} LwfrOutput;

typedef struct {
    LwfrFormulas *formulas; /* holds every formula below; the solver adds derivatives to it */
    LwfrEquation equation;
    int dimensions;
    LwfrAxis axes[LWFR_AXES];
    LwfrGeometry geometry;
    unsigned char *solid;                    /* [z][y][x]: whether each cell is; or NULL */
    LwfrFormula initial[LWFR_MAX_VARIABLES]; /* primitive, of x, y, t = the start */
    const LwfrStartFrame *from;              /* which takes their place; or NULL */
    LwfrFormula exact[LWFR_MAX_VARIABLES];   /* primitive, of x, y, t; or none */
    LwfrBoundary boundary[LWFR_SIDE_COUNT];  /* the first 2 * dimensions */
    LwfrWall solid_wall;
    LwfrDiffusion *diffusion; /* or NULL */
    LwfrSource source;
    LwfrProducts products;
    bool has_jumps; /* of the flux or the products, with the place */
    bool has_steady;
    LwfrFormula steady[LWFR_MAX_VARIABLES]; /* like `initial` */
    LwfrScheme scheme;
    LwfrTime time;
    LwfrOutput output;
} LwfrProblem;

static inline double lwfr_time_span(const LwfrTime *time) {
    return time->end - time->start;
}

/* The time at which that fraction of the run is done. */
static inline double lwfr_time_at(const LwfrTime *time, double fraction) {
    return time->start + lwfr_time_span(time) * fraction;
}

static inline double lwfr_time_fraction(const LwfrTime *time, double t) {
    return (t - time->start) / lwfr_time_span(time);
}

static inline double lwfr_axis_width(const LwfrAxis *axis, int cell) {
    return axis->faces != NULL ? axis->faces[cell + 1] - axis->faces[cell]
                               : (axis->upper - axis->lower) / axis->cells;
}

/* The least width. Where they differ, it looks at every cell. */
static inline double lwfr_axis_spacing(const LwfrAxis *axis) {
    double least = lwfr_axis_width(axis, 0);
    for (int cell = 1; axis->faces != NULL && cell < axis->cells; cell++) {
        least = lwfr_axis_width(axis, cell) < least ? lwfr_axis_width(axis, cell) : least;
    }
    return least;
}

/* The coordinate of the point at `xi`, in [0, 1], of a cell. */
static inline double lwfr_axis_position(const LwfrAxis *axis, int cell, double xi) {
    return axis->faces != NULL ? axis->faces[cell] + xi * lwfr_axis_width(axis, cell)
                               : axis->lower + (cell + xi) * lwfr_axis_width(axis, cell);
}

/* The cell that holds a coordinate, or the nearest one. */
static inline int lwfr_axis_cell(const LwfrAxis *axis, double coordinate) {
    int first = 0;
    for (int left = axis->cells; left > 1; left -= left / 2) {
        first += lwfr_axis_position(axis, first + left / 2, 0) <= coordinate ? left / 2 : 0;
    }
    return first;
}

/* How far rounding may put a coordinate from the face that it is meant to be on. */
static inline double lwfr_axis_slack(const LwfrAxis *axis) {
    return 4e-15 * (axis->upper > -axis->lower ? axis->upper : -axis->lower);
}

static inline bool lwfr_side_is_axis(const LwfrProblem *problem, int side) {
    return side == LWFR_LEFT && problem->geometry != LWFR_CARTESIAN && problem->axes[0].lower == 0;
}

static inline LwfrInputs lwfr_gradient_inputs(const LwfrProblem *problem) {
    LwfrInputs inputs = 0;
    for (int j = 0; j < problem->products.count; j++) {
        inputs |= lwfr_formula_inputs(problem->formulas, problem->products.quantities[j]);
    }
    return inputs;
}

static inline size_t lwfr_problem_elements(const LwfrProblem *problem) {
    const LwfrAxis *axes = problem->axes;
    return (size_t)axes[0].cells * (size_t)axes[1].cells * (size_t)axes[2].cells;
}

static inline bool lwfr_cell_is_solid(const LwfrProblem *problem, const int *cell) {
    size_t row = (size_t)cell[2] * (size_t)problem->axes[1].cells + (size_t)cell[1];
    return problem->solid != NULL &&
           problem->solid[row * (size_t)problem->axes[0].cells + (size_t)cell[0]];
}

/* The solution points of one element. */
static inline int lwfr_problem_element_points(const LwfrProblem *problem) {
    int nodes = problem->scheme.degree + 1;
    return nodes * (problem->dimensions > 1 ? nodes : 1) * (problem->dimensions > 2 ? nodes : 1);
}

#endif
