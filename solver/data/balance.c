#include "solver/data/balance.h"

#include <math.h>
#include <string.h>

#include "solver/data/lattice.h"
#include "solver/equation/law.h"
#include "solver/formula/jump.h"
#include "solver/mesh/box.h"
#include "solver/output/state_program.h"
#include "solver/try.h"

enum { POINTS = 1024, SIDE_POINTS = 32, BISECTIONS = 30 };

/* A point is out of balance by this part of its terms, and a state if this part of its points are.
 * Fewer may lie on a kink. */
static const double TOLERANCE = 0.02;
static const double SHARE_OF_POINTS = 0.005;

/* Of the domain's length, for differences; and of a flux, below which those are rounding. */
static const double NUDGE = 1e-6;
static const double NOISE = 1e-7;

/* A force matters if in the whole run it could move the fluid at this part of its waves' speed. */
static const double LEAST_PUSH = 0.05;

typedef struct {
    const LwfrProblem *problem;
    LwfrSampler *state;
    LwfrStateProgram *terms, *slopes, *hoop, *quantities, *factors[LWFR_MAX_PRODUCTS];
    LwfrStateProgram *diffusive_flux[LWFR_AXES], *diffusive_source;
} Forces;

typedef struct {
    double place[LWFR_AXES], u[LWFR_MAX_VARIABLES];
} Point;

static LwfrStatus prepare(Forces *forces, const LwfrFormula *state,
                          const LwfrDiffusiveForces *diffusive, LwfrError *error) {
    const LwfrProblem *problem = forces->problem;
    const LwfrEquation *equation = &problem->equation;
    const LwfrProducts *products = &problem->products;
    LwfrFormulas *formulas = problem->formulas;
    int count = equation->variable_count;
    LwfrFormula slopes[LWFR_AXES] = {0};
    LWFR_TRY(lwfr_state_program_create(formulas, equation, diffusive->source, count,
                                       &forces->diffusive_source, error));
    for (int axis = 0; axis < problem->dimensions; axis++) {
        LWFR_TRY(lwfr_state_program_create(formulas, equation, diffusive->flux[axis], count,
                                           &forces->diffusive_flux[axis], error));
        if (problem->source.axes[axis]) {
            LWFR_TRY(lwfr_formula_derive(formulas, problem->source.potential, LWFR_INPUT_X + axis,
                                         &slopes[axis], error));
        }
    }
    LWFR_TRY(
        lwfr_state_program_create(formulas, equation, slopes, LWFR_AXES, &forces->slopes, error));
    LWFR_TRY(lwfr_state_program_create(formulas, equation, problem->source.terms, count,
                                       &forces->terms, error));
    LWFR_TRY(lwfr_state_program_create(formulas, equation, products->quantities, LWFR_MAX_PRODUCTS,
                                       &forces->quantities, error));
    for (int j = 0; j < products->count; j++) {
        LWFR_TRY(lwfr_state_program_create(formulas, equation, products->factors[j], count,
                                           &forces->factors[j], error));
    }
    if (equation->law != NULL) {
        LWFR_TRY(lwfr_state_program_create(formulas, equation, equation->law->spec.hoop, count,
                                           &forces->hoop, error));
    }
    return lwfr_sampler_create(formulas, state, (size_t)count, LWFR_SIMD_BASELINE, &forces->state,
                               error);
}

static void clear(Forces *forces) {
    lwfr_sampler_destroy(forces->state);
    lwfr_state_program_destroy(forces->terms);
    lwfr_state_program_destroy(forces->slopes);
    lwfr_state_program_destroy(forces->hoop);
    lwfr_state_program_destroy(forces->quantities);
    lwfr_state_program_destroy(forces->diffusive_source);
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        lwfr_state_program_destroy(forces->diffusive_flux[axis]);
    }
    for (int j = 0; j < LWFR_MAX_PRODUCTS; j++) {
        lwfr_state_program_destroy(forces->factors[j]);
    }
}

/* At a place that is moved along an axis. */
static Point sample(const Forces *forces, const double *place, int axis, double distance) {
    const LwfrEquation *equation = &forces->problem->equation;
    Point point;
    double w[LWFR_MAX_VARIABLES];
    memcpy(point.place, place, sizeof point.place);
    point.place[axis] += distance;
    lwfr_sampler_run_at(forces->state, forces->problem->time.start,
                        (const double *[]){&point.place[0], &point.place[1], &point.place[2]}, 1,
                        w);
    equation->to_conserved(equation, w, point.u);
    return point;
}

static void run(const Forces *forces, const LwfrStateProgram *program, const Point *point,
                double *values) {
    lwfr_state_program_run(program, point->u, point->place, forces->problem->time.start, 1, values);
}

static void add(const Forces *forces, const LwfrStateProgram *program, const Point *point,
                double weight, double *sums) {
    double values[LWFR_MAX_VARIABLES];
    run(forces, program, point, values);
    for (int v = 0; v < forces->problem->equation.variable_count; v++) {
        sums[v] += weight * values[v];
    }
}

static void flux_at(const Forces *forces, const Point *point, int axis, double *flux) {
    const LwfrEquation *equation = &forces->problem->equation;
    equation->flux(equation, point->u, point->place, forces->problem->time.start, axis, flux);
}

static void source_at(const Forces *forces, const Point *point, double *source) {
    const LwfrEquation *equation = &forces->problem->equation;
    double slopes[LWFR_AXES];
    run(forces, forces->terms, point, source);
    add(forces, forces->diffusive_source, point, 1, source);
    run(forces, forces->slopes, point, slopes);
    for (int axis = 0; !equation->typed && axis < forces->problem->dimensions; axis++) {
        equation->add_force(equation, point->u, axis, slopes[axis], source);
    }
}

/* The change of the flux from one point to another, with diffusion and products; and its size. */
static void flux_change(const Forces *forces, const Point *ends, int axis, double *change,
                        double *size) {
    const LwfrProducts *products = &forces->problem->products;
    int count = forces->problem->equation.variable_count;
    double q[2][LWFR_MAX_PRODUCTS];
    double values[2][LWFR_MAX_VARIABLES];
    for (int end = 0; end < 2; end++) {
        flux_at(forces, &ends[end], axis, values[end]);
        add(forces, forces->diffusive_flux[axis], &ends[end], -1, values[end]);
        run(forces, forces->quantities, &ends[end], q[end]);
    }
    for (int v = 0; v < count; v++) {
        change[v] = values[1][v] - values[0][v];
        size[v] = fmax(fabs(values[0][v]), fabs(values[1][v]));
    }
    for (int j = 0; j < products->count; j++) {
        run(forces, forces->factors[j], &ends[0], values[0]);
        run(forces, forces->factors[j], &ends[1], values[1]);
        for (int v = 0; products->axes[j] == axis && v < count; v++) {
            change[v] -= 0.5 * (values[0][v] + values[1][v]) * (q[1][j] - q[0][j]);
        }
    }
}

/* The hoop vector less the radial flux. Of a gas only the mass and the radial momentum are known
 * here, and the rest is NaN. */
static void hoop_excess(const Forces *forces, const Point *point, double *excess) {
    const LwfrEquation *equation = &forces->problem->equation;
    double flux[LWFR_MAX_VARIABLES];
    flux_at(forces, point, 0, flux);
    if (equation->typed) {
        run(forces, forces->hoop, point, excess);
    } else {
        int around = equation->components - 1;
        double along[LWFR_MAX_VARIABLES];
        flux_at(forces, point, around, along);
        for (int v = 0; v < equation->variable_count; v++) {
            excess[v] = v == 0 ? 0 : NAN;
        }
        /* The last component goes round the axis, unless it is the second of two in (r, z) or of
         * Euler's. */
        bool swirls = around == 2 ||
                      (forces->problem->dimensions == 1 && strcmp(equation->name, "euler") != 0);
        excess[1] = along[1 + around] - (swirls ? 0 : point->u[2] * point->u[2] / point->u[0]);
        excess[2] = forces->problem->dimensions == 2 ? 0 : NAN;
    }
    for (int v = 0; v < equation->variable_count; v++) {
        excess[v] -= flux[v];
    }
}

static double length_of(const LwfrProblem *problem, int axis) {
    return problem->axes[axis].upper - problem->axes[axis].lower;
}

/* Returns whether it is out of balance at a place. The largest residual of the first variable that
 * is goes into `worst`. */
static bool check_point(const Forces *forces, const double *place, LwfrImbalance *worst) {
    const LwfrProblem *problem = forces->problem;
    int count = problem->equation.variable_count;
    Point point = sample(forces, place, 0, 0);
    double source[LWFR_MAX_VARIABLES];
    double divergence[LWFR_MAX_VARIABLES] = {0};
    double allowed[LWFR_MAX_VARIABLES] = {0};
    double change[LWFR_MAX_VARIABLES] = {0};
    double size[LWFR_MAX_VARIABLES] = {0};
    source_at(forces, &point, source);
    for (int axis = 0; axis < problem->dimensions; axis++) {
        double nudge = NUDGE * length_of(problem, axis);
        flux_change(
            forces,
            (Point[]){sample(forces, place, axis, -nudge), sample(forces, place, axis, nudge)},
            axis, change, size);
        for (int v = 0; v < count; v++) {
            divergence[v] += change[v] / (2 * nudge);
            allowed[v] += TOLERANCE * fabs(change[v]) / (2 * nudge) +
                          NOISE * size[v] / length_of(problem, axis);
        }
    }
    if (problem->geometry != LWFR_CARTESIAN) {
        hoop_excess(forces, &point, change);
        for (int v = 0; v < count; v++) {
            divergence[v] -= (int)problem->geometry * change[v] / place[0];
        }
    }
    bool is_off = false;
    for (int v = 0; !is_off && v < count; v++) {
        double residual = fabs(divergence[v] - source[v]);
        is_off = residual > allowed[v] + TOLERANCE * fabs(source[v]);
        if (is_off && residual > fabs(worst->flux - worst->source)) {
            *worst =
                (LwfrImbalance){false, v, {place[0], place[1], place[2]}, divergence[v], source[v]};
        }
    }
    return is_off;
}

/* The largest change of a flux over its size, and its variable. */
static double relative_change(const Forces *forces, const Point *ends, int axis,
                              LwfrImbalance *found) {
    double change[LWFR_MAX_VARIABLES];
    double size[LWFR_MAX_VARIABLES];
    double largest = 0;
    flux_change(forces, ends, axis, change, size);
    for (int v = 0; v < forces->problem->equation.variable_count; v++) {
        if (fabs(change[v]) > largest * size[v]) {
            largest = fabs(change[v]) / size[v];
            *found = (LwfrImbalance){
                true, v, {ends[0].place[0], ends[0].place[1], ends[0].place[2]}, change[v], 0};
        }
    }
    return largest;
}

/* Looks for a jump of the flux on the way to the next point of the lattice. */
static void check_jump(const Forces *forces, const double *place, int axis, double distance,
                       LwfrImbalance *imbalance) {
    Point points[] = {
        sample(forces, place, axis, 0), sample(forces, place, axis, distance), {{0}, {0}}};
    LwfrImbalance found = {0};
    for (int round = 0; round < BISECTIONS; round++) {
        distance /= 2;
        points[2] = points[1];
        points[1] = sample(forces, points[0].place, axis, distance);
        if (relative_change(forces, points + 1, axis, &found) >
            relative_change(forces, points, axis, &found)) {
            points[0] = points[1];
            points[1] = points[2];
        }
        if (!(relative_change(forces, points, axis, &found) > TOLERANCE / 10)) {
            return;
        }
    }
    /* A flux that passes through zero changes by all of its size too. */
    Point wider[] = {sample(forces, points[0].place, axis, -1e3 * distance),
                     sample(forces, points[1].place, axis, 1e3 * distance)};
    double change[LWFR_MAX_VARIABLES];
    double size[LWFR_MAX_VARIABLES];
    flux_change(forces, wider, axis, change, size);
    if (fabs(found.flux) > 0.5 * fabs(change[found.variable]) &&
        !lwfr_place_is_solid(forces->problem, found.place)) {
        *imbalance = found;
    }
}

static void check_lattice(const Forces *forces, LwfrImbalance *imbalance) {
    const LwfrProblem *problem = forces->problem;
    LwfrLattice lattice = lwfr_lattice_make(problem, POINTS);
    bool may_jump = false;
    size_t off = 0;
    double place[LWFR_AXES];
    for (size_t i = 0; i < lattice.count; i++) {
        lwfr_lattice_fluid_place(&lattice, i, place);
        off += check_point(forces, place, imbalance);
    }
    imbalance->found = (double)off > SHARE_OF_POINTS * (double)lattice.count;
    for (int v = 0; v < problem->equation.variable_count; v++) {
        may_jump |= lwfr_formula_may_jump(problem->formulas, problem->steady[v]);
    }
    size_t stride = 1;
    for (int axis = 0; may_jump && axis < problem->dimensions; stride *= lattice.along[axis++]) {
        for (size_t i = 0; !imbalance->found && i + stride < lattice.count; i++) {
            double next[LWFR_AXES];
            lwfr_lattice_place(&lattice, i, place);
            lwfr_lattice_place(&lattice, i + stride, next);
            if (next[axis] > place[axis]) {
                check_jump(forces, place, axis, next[axis] - place[axis], imbalance);
            }
        }
    }
}

LwfrStatus lwfr_balance_check(const LwfrProblem *problem, const LwfrDiffusiveForces *diffusive,
                              LwfrImbalance *imbalance, LwfrError *error) {
    Forces forces = {.problem = problem};
    LwfrStatus status = prepare(&forces, problem->steady, diffusive, error);
    *imbalance = (LwfrImbalance){0};
    if (status == LWFR_OK) {
        check_lattice(&forces, imbalance);
    }
    clear(&forces);
    return status;
}

/* Friction does not count, so the force is that on a fluid that does not cross the side. */
static void check_push(const Forces *forces, LwfrSide side, const double *place,
                       LwfrImbalance *imbalance) {
    const LwfrProblem *problem = forces->problem;
    const LwfrEquation *equation = &problem->equation;
    int axis = (int)side / 2;
    Point point = sample(forces, place, 0, 0);
    Point held = point;
    double source[LWFR_MAX_VARIABLES];
    for (int v = 0; v < equation->variable_count; v++) {
        held.u[v] = equation->odd[axis][v] ? 0 : held.u[v];
    }
    source_at(forces, &held, source);
    double waves = equation->wave_speed(equation, point.u, place, problem->time.start, axis);
    if (!equation->typed && (side % 2 ? 2 : -2) * point.u[1 + axis] / point.u[0] > waves) {
        return;
    }
    for (int v = 0; v < equation->variable_count; v++) {
        double size = equation->typed ? equation->scales.size[v] : point.u[0] * waves;
        bool is_momentum = equation->typed ? equation->odd[axis][v] : v == 1 + axis;
        if (is_momentum && fabs(source[v]) * lwfr_time_span(&problem->time) > LEAST_PUSH * size) {
            *imbalance = (LwfrImbalance){true, v, {place[0], place[1], place[2]}, 0, source[v]};
        }
    }
}

LwfrStatus lwfr_balance_at_side(const LwfrProblem *problem, LwfrSide side, LwfrImbalance *imbalance,
                                LwfrError *error) {
    Forces forces = {.problem = problem};
    LwfrStatus status = prepare(&forces, problem->initial, &(LwfrDiffusiveForces){0}, error);
    LwfrLattice lattice = lwfr_lattice_on_side(problem, side, SIDE_POINTS);
    *imbalance = (LwfrImbalance){0};
    for (size_t i = 0; status == LWFR_OK && i < lattice.count; i++) {
        double place[LWFR_AXES];
        lwfr_lattice_place(&lattice, i, place);
        if (!lwfr_place_is_solid(problem, place)) {
            check_push(&forces, side, place, imbalance);
        }
    }
    clear(&forces);
    return status;
}
