#include "solver/data/quadrature.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/data/states.h"
#include "solver/formula/interval.h"
#include "solver/mesh/operators.h"
#include "solver/mesh/volume.h"
#include "solver/try.h"

/* Of a formula's magnitude over the domain: a jump below the first does not matter, nor does any
 * other change within an element below the second. */
static const double LEAST_JUMP = 1e-6;
static const double LEAST_CHANGE = 1e-2;

/* A formula is steep where it changes by this part of its own value. */
static const double STEEP = 0.25;

/* A box is split while its range, times its share of the element, exceeds this part of the
 * element's mean magnitude: with a jump in it, by dimension, and without one. */
static const double JUMP_TOLERANCE[] = {1e-6, 1e-3, 4e-3};
static const double SMOOTH_TOLERANCE = 1e-2;

/* The values at the points stand unless they miss an element's mean by this part of its mean
 * magnitude: with a jump in it, and without. With one, no subcell may be off by the third part of
 * the variable's range either. */
static const double MEAN_WITH_JUMP = 2e-3;
static const double MEAN_WITHOUT = 1e-2;
static const double SUBCELL_WITH_JUMP = 0.05;

/* Under the limiters of the literature they also stand, so that published results come out, but in
 * a deposit: the element's range is this many times the domain's mean magnitude, and the miss is
 * this part of the total. */
static const double DEPOSIT_RANGE = 4;
static const double DEPOSIT_MISS = 3e-3;

enum { MAX_DEPTH = 30, MAX_ROUNDS = 8, SCALE_SAMPLES = 1024, BATCH = 64 };

/* The operations that one round over an element may take. */
static const double MAX_WORK = 1e6;

typedef struct {
    double lower[LWFR_AXES], upper[LWFR_AXES];
} Box;

struct LwfrQuadrature {
    const LwfrProblem *problem;
    int count;
    bool primitive;
    double t;
    LwfrEnclosure *enclosure;
    LwfrSampler *sampler;
    LwfrOperators operators;
    double magnitude[LWFR_MAX_VARIABLES]; /* over the domain */
    double usual[LWFR_MAX_VARIABLES];     /* the mean magnitude there of what is averaged */

    double volume_of_all; /* without the geometry's angle */

    /* Of the element under way. */
    double expected[LWFR_MAX_VARIABLES], found[LWFR_MAX_VARIABLES]; /* mean magnitudes */
    double work;

    /* The points that wait to be added to the subcell under way. */
    size_t waiting;
    double place[LWFR_AXES][BATCH], weight[BATCH];
    double values[BATCH * LWFR_MAX_VARIABLES];
    double origin[LWFR_MAX_VARIABLES], excess[LWFR_MAX_VARIABLES], volume;

    double averages[LWFR_MAX_POINTS * LWFR_MAX_VARIABLES];
};

/* What is averaged, from the formulas' values. It may use `converted`. */
static const double *integrand(const LwfrQuadrature *quadrature, const double *given,
                               double *converted) {
    const LwfrEquation *equation = &quadrature->problem->equation;
    if (!quadrature->primitive) {
        return given;
    }
    equation->to_conserved(equation, given, converted);
    return converted;
}

static double mean_area(const LwfrProblem *problem, double inner, double outer) {
    return lwfr_mean_area(problem->geometry, inner, outer);
}

static void measure_magnitudes(LwfrQuadrature *quadrature) {
    const LwfrProblem *problem = quadrature->problem;
    double area = mean_area(problem, problem->axes[0].lower, problem->axes[0].upper);
    quadrature->volume_of_all = area;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        quadrature->volume_of_all *= problem->axes[axis].upper - problem->axes[axis].lower;
    }
    /* Multiples of these fill the unit cube evenly. */
    static const double strides[] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    for (int first = 0; first < SCALE_SAMPLES; first += BATCH) {
        for (int axis = 0; axis < LWFR_AXES; axis++) {
            const LwfrAxis *along = &quadrature->problem->axes[axis];
            for (int i = 0; i < BATCH; i++) {
                double turns = (first + i + 1) * strides[axis];
                quadrature->place[axis][i] =
                    along->lower + (turns - (int)turns) * (along->upper - along->lower);
            }
        }
        lwfr_sampler_run_at(
            quadrature->sampler, quadrature->t,
            (const double *[]){quadrature->place[0], quadrature->place[1], quadrature->place[2]},
            BATCH, quadrature->values);
        for (size_t i = 0; i < BATCH; i++) {
            const double *given = quadrature->values + i * (size_t)quadrature->count;
            double converted[LWFR_MAX_VARIABLES];
            const double *u = integrand(quadrature, given, converted);
            double place[] = {quadrature->place[0][i], quadrature->place[1][i],
                              quadrature->place[2][i]};
            double weight = mean_area(problem, place[0], place[0]) / area / SCALE_SAMPLES;
            int count = lwfr_place_is_solid(problem, place) ? 0 : quadrature->count;
            for (int v = 0; v < count; v++) {
                quadrature->magnitude[v] =
                    fmax(quadrature->magnitude[v], isfinite(given[v]) ? fabs(given[v]) : 0);
                quadrature->usual[v] += isfinite(u[v]) ? weight * fabs(u[v]) : 0;
            }
        }
    }
}

LwfrStatus lwfr_quadrature_create(const LwfrProblem *problem, const LwfrFormula *formulas,
                                  bool primitive, double t, LwfrQuadrature **quadrature,
                                  LwfrError *error) {
    size_t count = (size_t)problem->equation.variable_count;
    LwfrQuadrature *made = *quadrature = calloc(1, sizeof *made);
    if (made == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to integrate the data");
    }
    made->problem = problem;
    made->count = (int)count;
    made->primitive = primitive;
    made->t = t;
    lwfr_operators_make(problem->scheme.degree, &made->operators);
    LWFR_TRY(lwfr_enclosure_create(problem->formulas, formulas, count, &made->enclosure, error));
    LWFR_TRY(lwfr_sampler_create(problem->formulas, formulas, count, LWFR_SIMD_BASELINE,
                                 &made->sampler, error));
    measure_magnitudes(made);
    return LWFR_OK;
}

void lwfr_quadrature_destroy(LwfrQuadrature *quadrature) {
    if (quadrature != NULL) {
        lwfr_enclosure_destroy(quadrature->enclosure);
        lwfr_sampler_destroy(quadrature->sampler);
        free(quadrature);
    }
}

static void enclose(LwfrQuadrature *quadrature, const Box *box, LwfrInterval *values) {
    LwfrInterval inputs[LWFR_INPUT_T + 1] = {
        [LWFR_INPUT_T] = {quadrature->t, quadrature->t, false}};
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        inputs[LWFR_INPUT_X + axis] = (LwfrInterval){box->lower[axis], box->upper[axis], false};
    }
    lwfr_enclosure_run(quadrature->enclosure, inputs, values);
    quadrature->work += (double)lwfr_enclosure_length(quadrature->enclosure);
}

static Box box_of(const LwfrProblem *problem, const LwfrCells *cells) {
    Box box;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        box.lower[axis] =
            lwfr_axis_position(&problem->axes[axis], cells->first[axis], LWFR_ON_FACE);
        box.upper[axis] =
            lwfr_axis_position(&problem->axes[axis], cells->end[axis] - 1, 1 - LWFR_ON_FACE);
    }
    return box;
}

static LwfrCells just(const int *cell) {
    LwfrCells cells;
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        cells.first[axis] = cell[axis];
        cells.end[axis] = cell[axis] + 1;
    }
    return cells;
}

LwfrRoughness lwfr_quadrature_judge(LwfrQuadrature *quadrature, const LwfrCells *cells) {
    Box box = box_of(quadrature->problem, cells);
    LwfrInterval values[LWFR_MAX_VARIABLES];
    LwfrRoughness roughness = LWFR_DATA_SMOOTH;
    enclose(quadrature, &box, values);
    for (int v = 0; v < quadrature->count; v++) {
        double range = values[v].greatest - values[v].least;
        if (values[v].jumps && range > LEAST_JUMP * quadrature->magnitude[v]) {
            return LWFR_DATA_JUMPS;
        }
        if (range > LEAST_CHANGE * quadrature->magnitude[v] &&
            range >= STEEP * fmax(values[v].greatest, -values[v].least)) {
            roughness = LWFR_DATA_STEEP;
        }
    }
    return roughness;
}

/* Sums are of the excess over the subcell's first value, so that a constant stays exact. */
static void add_waiting(LwfrQuadrature *quadrature) {
    size_t count = (size_t)quadrature->count;
    lwfr_sampler_run_at(
        quadrature->sampler, quadrature->t,
        (const double *[]){quadrature->place[0], quadrature->place[1], quadrature->place[2]},
        quadrature->waiting, quadrature->values);
    for (size_t i = 0; i < quadrature->waiting; i++) {
        const double *given = quadrature->values + i * count;
        double converted[LWFR_MAX_VARIABLES];
        const double *u = integrand(quadrature, given, converted);
        if (quadrature->volume == 0) {
            memcpy(quadrature->origin, u, count * sizeof *u);
            memset(quadrature->excess, 0, count * sizeof *u);
        }
        for (size_t v = 0; v < count; v++) {
            quadrature->excess[v] += quadrature->weight[i] * (u[v] - quadrature->origin[v]);
            quadrature->found[v] += quadrature->weight[i] * fabs(given[v]);
        }
        quadrature->volume += quadrature->weight[i];
    }
    quadrature->waiting = 0;
}

static double box_area(const LwfrProblem *problem, const Box *box) {
    return mean_area(problem, box->lower[0], box->upper[0]);
}

/* By two Gauss points along each axis, or by one where nothing varies. */
static void add_box(LwfrQuadrature *quadrature, const Box *box, double share, bool varies) {
    int points = varies ? 1 << quadrature->problem->dimensions : 1;
    for (int n = 0; n < points; n++) {
        size_t i = quadrature->waiting++;
        for (int axis = 0; axis < LWFR_AXES; axis++) {
            double xi = 0.5 + (varies ? (n >> axis & 1 ? 0.5 : -0.5) / sqrt(3) : 0);
            quadrature->place[axis][i] =
                box->lower[axis] + xi * (box->upper[axis] - box->lower[axis]);
        }
        double r = quadrature->place[0][i];
        quadrature->weight[i] = share / points;
        if (varies) {
            quadrature->weight[i] *=
                mean_area(quadrature->problem, r, r) / box_area(quadrature->problem, box);
        }
        if (quadrature->waiting == BATCH) {
            add_waiting(quadrature);
        }
    }
}

/* `share` is the box's part of the element. */
static void integrate(LwfrQuadrature *quadrature, const Box *box, double share, int depth) {
    int dimensions = quadrature->problem->dimensions;
    LwfrInterval values[LWFR_MAX_VARIABLES];
    bool varies = false;
    bool split = false;
    enclose(quadrature, box, values);
    for (int v = 0; v < quadrature->count; v++) {
        double range = values[v].greatest - values[v].least;
        double tolerance = values[v].jumps ? JUMP_TOLERANCE[dimensions - 1] : SMOOTH_TOLERANCE;
        varies |= range != 0;
        split |= range * share > tolerance * quadrature->expected[v] &&
                 (isfinite(range) || share > tolerance * tolerance);
    }
    if (!split || depth == MAX_DEPTH || quadrature->work > MAX_WORK) {
        add_box(quadrature, box, share, varies);
        return;
    }
    for (int n = 0; n < 1 << dimensions; n++) {
        Box part = *box;
        for (int axis = 0; axis < dimensions; axis++) {
            (n >> axis & 1 ? part.lower : part.upper)[axis] =
                0.5 * (box->lower[axis] + box->upper[axis]);
        }
        double widening = box_area(quadrature->problem, &part) / box_area(quadrature->problem, box);
        integrate(quadrature, &part, widening * ldexp(share, -dimensions), depth + 1);
    }
}

/* The edges[node + 1] of a cell's subcells along an axis, from 0 to 1. Along a radius they enclose
 * the very volumes that the scheme gives the points, so the averages keep both a constant and the
 * total. */
static void find_edges(const LwfrQuadrature *quadrature, int axis, int cell, double *edges) {
    const LwfrProblem *problem = quadrature->problem;
    const LwfrOperators *operators = &quadrature->operators;
    const LwfrAxis *along = &problem->axes[axis];
    int nodes = problem->scheme.degree + 1;
    int k = axis == 0 ? (int)problem->geometry : 0;
    double inner = lwfr_axis_position(along, cell, 0) / lwfr_axis_width(along, cell);
    double enclosed = pow(inner, k + 1);
    for (int p = 1; p < nodes; p++) {
        if (k == 0) {
            edges[p] = operators->node[p] + operators->to_edge[p][0];
            continue;
        }
        enclosed += (k + 1) * operators->weight[p - 1] * pow(inner + operators->node[p - 1], k);
        edges[p] = pow(enclosed, 1.0 / (k + 1)) - inner;
    }
    edges[0] = LWFR_ON_FACE;
    edges[nodes] = 1 - LWFR_ON_FACE;
}

static void average_subcells(LwfrQuadrature *quadrature, const int *cell, double *averages) {
    const LwfrProblem *problem = quadrature->problem;
    const LwfrOperators *operators = &quadrature->operators;
    int nodes = problem->scheme.degree + 1;
    memset(quadrature->found, 0, sizeof quadrature->found);
    quadrature->work = 0;
    double edges[LWFR_AXES][LWFR_MAX_NODES + 1];
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        find_edges(quadrature, axis, cell[axis], edges[axis]);
    }
    for (int p = 0; p < lwfr_problem_element_points(problem); p++) {
        Box box;
        for (int axis = 0, rest = p; axis < LWFR_AXES; axis++, rest /= nodes) {
            const double *edge = &edges[axis][rest % nodes];
            box.lower[axis] = lwfr_axis_position(&problem->axes[axis], cell[axis], edge[0]);
            box.upper[axis] = lwfr_axis_position(&problem->axes[axis], cell[axis], edge[1]);
        }
        quadrature->volume = 0;
        integrate(quadrature, &box, lwfr_point_share(problem, operators, cell, p), 0);
        add_waiting(quadrature);
        for (int v = 0; v < quadrature->count; v++) {
            *averages++ = quadrature->origin[v] + quadrature->excess[v] / quadrature->volume;
        }
    }
}

/* How closely to look depends on the mean magnitudes, which are not known beforehand. They start at
 * their bounds, and fall until a round bears them out. */
double lwfr_quadrature_average(LwfrQuadrature *quadrature, const int *cell, double *averages) {
    LwfrCells cells = just(cell);
    Box box = box_of(quadrature->problem, &cells);
    LwfrInterval bounds[LWFR_MAX_VARIABLES];
    double work = 0;
    enclose(quadrature, &box, bounds);
    for (int v = 0; v < quadrature->count; v++) {
        double bound = fmax(bounds[v].greatest, -bounds[v].least);
        quadrature->expected[v] = fmax(isfinite(bound) ? bound : quadrature->magnitude[v],
                                       LEAST_CHANGE * quadrature->magnitude[v]);
    }
    bool again = true;
    for (int round = 0; again && round < MAX_ROUNDS; round++) {
        average_subcells(quadrature, cell, averages);
        work += quadrature->work;
        again = false;
        for (int v = 0; v < quadrature->count && quadrature->work <= MAX_WORK; v++) {
            double found = fmax(quadrature->found[v], LEAST_CHANGE * quadrature->magnitude[v]);
            again |= found < quadrature->expected[v] / 8;
            quadrature->expected[v] = fmax(found, quadrature->expected[v] / 64);
        }
    }
    return work;
}

static bool misrepresents(const LwfrQuadrature *quadrature, const int *cell, int v, const double *u,
                          bool jumps) {
    double miss = 0;
    double magnitude = 0;
    double worst = 0;
    double least = INFINITY;
    double greatest = -INFINITY;
    for (int p = 0; p < lwfr_problem_element_points(quadrature->problem); p++) {
        double share = lwfr_point_share(quadrature->problem, &quadrature->operators, cell, p);
        double value = u[p * quadrature->count + v];
        double average = quadrature->averages[p * quadrature->count + v];
        miss += share * (value - average);
        magnitude += share * fabs(average);
        worst = fmax(worst, fabs(value - average));
        least = fmin(least, fmin(value, average));
        greatest = fmax(greatest, fmax(value, average));
    }
    double cells = quadrature->volume_of_all; /* of this one's size */
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        cells /= lwfr_cell_extent(quadrature->problem, axis, cell[axis]);
    }
    bool deposit = greatest - least > DEPOSIT_RANGE * quadrature->usual[v] &&
                   fabs(miss) > DEPOSIT_MISS * cells * quadrature->usual[v];
    if (quadrature->problem->scheme.limiter != LWFR_LIMITER_SHARP && !deposit) {
        return false;
    }
    return fabs(miss) > (jumps ? MEAN_WITH_JUMP * magnitude
                               : MEAN_WITHOUT * fmax(magnitude, quadrature->usual[v])) ||
           (jumps && worst > fmax(SUBCELL_WITH_JUMP * (greatest - least), LEAST_JUMP * magnitude));
}

bool lwfr_problem_averages_data(const LwfrProblem *problem) {
    return !problem->has_jumps && !(lwfr_gradient_inputs(problem) & LWFR_USES_SPACE);
}

void lwfr_quadrature_mend(LwfrQuadrature *quadrature, const int *cell, double *u) {
    LwfrCells cells = just(cell);
    LwfrRoughness roughness = lwfr_quadrature_judge(quadrature, &cells);
    if (roughness == LWFR_DATA_SMOOTH || !lwfr_problem_averages_data(quadrature->problem)) {
        return;
    }
    size_t points = (size_t)lwfr_problem_element_points(quadrature->problem);
    size_t count = (size_t)quadrature->count;
    lwfr_quadrature_average(quadrature, cell, quadrature->averages);
    bool wrong = false;
    for (int v = 0; v < quadrature->count; v++) {
        wrong |= misrepresents(quadrature, cell, v, u, roughness == LWFR_DATA_JUMPS);
    }
    /* Between the points the data may have no value, or none that is admissible. */
    for (size_t p = 0; wrong && p < points; p++) {
        if (lwfr_state_is_admissible(&quadrature->problem->equation,
                                     quadrature->averages + p * count)) {
            memcpy(u + p * count, quadrature->averages + p * count, count * sizeof *u);
        }
    }
}
