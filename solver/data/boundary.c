#include "solver/data/boundary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/data/states.h"
#include "solver/equation/law.h"
#include "solver/mesh/basis.h"
#include "solver/try.h"

static int piece_type(const LwfrBoundary *side, int index) {
    return side->pieces[index].uses_inside ? LWFR_FIRST_CONDITION + index
                                           : (int)side->pieces[index].type;
}

static LwfrStatus compile_condition(LwfrBoundaryData *boundary, int index, LwfrSimd simd,
                                    LwfrError *error) {
    const LwfrProblem *problem = boundary->problem;
    int variables = problem->equation.variable_count;
    LwfrFormula given[LWFR_AXES + 2 * LWFR_MAX_VARIABLES];
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        given[axis] = lwfr_formula_input(LWFR_INPUT_X + axis);
    }
    for (int v = 0; v < variables; v++) {
        given[LWFR_AXES + v] = lwfr_formula_input(LWFR_INPUT_CONSERVED + v);
        given[LWFR_AXES + variables + v] = lwfr_formula_input(LWFR_INPUT_PRIMITIVE + v);
    }
    LwfrProgramSpec spec = {given, LWFR_AXES + 2 * (size_t)variables,
                            problem->boundary[boundary->side].pieces[index].condition,
                            (size_t)variables, simd};
    LwfrProgram **program = &boundary->conditions[index];
    LWFR_TRY(lwfr_program_create(problem->formulas, &spec, program, error));
    boundary->uses_inside = true;
    boundary->condition_stages[index] = lwfr_program_stage(*program);
    boundary->scratch_size = MAX(boundary->scratch_size, lwfr_program_scratch_size(*program));
    return LWFR_OK;
}

static LwfrStatus compile_piece(LwfrBoundaryData *boundary, int index, LwfrSimd simd,
                                LwfrError *error) {
    const LwfrProblem *problem = boundary->problem;
    const LwfrBoundaryPiece *piece = &problem->boundary[boundary->side].pieces[index];
    size_t variables = (size_t)problem->equation.variable_count;
    LwfrInputs inputs = lwfr_formula_inputs(problem->formulas, piece->where);
    LwfrStatus status = LWFR_OK;
    if (piece->where != LWFR_NO_FORMULA) {
        status = lwfr_sampler_create(problem->formulas, &piece->where, 1, simd,
                                     &boundary->where[index], error);
    }
    if (status == LWFR_OK && piece->type == LWFR_BOUNDARY_STATE) {
        boundary->has_state = true;
        inputs |= problem->equation.law != NULL ? problem->equation.law->inputs : 0;
        for (size_t v = 0; v < variables; v++) {
            inputs |= lwfr_formula_inputs(problem->formulas, piece->state[v]);
        }
        status = lwfr_sampler_create(problem->formulas, piece->state, variables, simd,
                                     &boundary->state[index], error);
    }
    boundary->moving |= (inputs & LWFR_USES_TIME) != 0 || piece->uses_inside;
    return status == LWFR_OK && piece->uses_inside ? compile_condition(boundary, index, simd, error)
                                                   : status;
}

/* Fills in the coordinates of the points from `first` on, in their present order. */
static void locate(LwfrBoundaryData *boundary, size_t first) {
    const LwfrProblem *problem = boundary->problem;
    size_t nodes = (size_t)problem->scheme.degree + 1;
    size_t lines = (size_t)lwfr_problem_element_points(problem) / nodes;
    for (size_t i = first; i < boundary->count; i++) {
        size_t point = boundary->count == 1
                           ? 0
                           : boundary->order[i] * (boundary->total - 1) / (boundary->count - 1);
        size_t cell = point / lines;
        size_t line = point % lines;
        for (int axis = 0; axis < problem->dimensions; axis++) {
            const LwfrAxis *along = &problem->axes[axis];
            if (axis == (int)boundary->side / 2) {
                double inset =
                    problem->has_jumps
                        ? LWFR_ON_FACE *
                              lwfr_axis_width(along, boundary->side % 2 ? along->cells - 1 : 0)
                        : 0;
                boundary->place[axis][i] =
                    boundary->side % 2 ? along->upper - inset : along->lower + inset;
                continue;
            }
            boundary->place[axis][i] = lwfr_axis_position(along, (int)(cell % (size_t)along->cells),
                                                          boundary->node[line % nodes]);
            cell /= (size_t)along->cells;
            line /= nodes;
        }
    }
}

#define PLACES_FROM(first)                                                                         \
    ((const double *[]){boundary->place[0] + (first), boundary->place[1] + (first),                \
                        boundary->place[2] + (first)})

/* It need not have a value on the side itself. */
static LwfrStatus sample_steady(LwfrBoundaryData *boundary, LwfrSimd simd, LwfrError *error) {
    const LwfrProblem *problem = boundary->problem;
    const LwfrEquation *equation = &problem->equation;
    size_t variables = (size_t)equation->variable_count;
    LwfrSampler *sampler = NULL;
    boundary->steady = calloc(boundary->count, 2 * variables * sizeof(double));
    if (boundary->steady == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the steady state's boundary");
    }
    LWFR_TRY(
        lwfr_sampler_create(problem->formulas, problem->steady, variables, simd, &sampler, error));
    for (size_t i = 0; i < boundary->count; i++) {
        boundary->order[i] = i;
    }
    locate(boundary, 0);
    lwfr_sampler_run_at(sampler, problem->time.start, PLACES_FROM(0), boundary->count,
                        boundary->samples);
    lwfr_sampler_destroy(sampler);
    for (size_t i = 0; i < boundary->count; i++) {
        double *u = boundary->steady + 2 * i * variables;
        double place[] = {boundary->place[0][i], boundary->place[1][i], boundary->place[2][i]};
        equation->to_conserved(equation, boundary->samples + i * variables, u);
        equation->flux(equation, u, place, problem->time.start, (int)boundary->side / 2,
                       u + variables);
    }
    return LWFR_OK;
}

LwfrStatus lwfr_boundary_create(const LwfrProblem *problem, LwfrSide side, size_t wanted,
                                LwfrSimd simd, LwfrBoundaryData *boundary, LwfrError *error) {
    const LwfrBoundary *given = &problem->boundary[side];
    size_t variables = (size_t)problem->equation.variable_count;
    size_t total = 1;
    for (int axis = 0; axis < problem->dimensions; axis++) {
        total *= axis == (int)side / 2 ? 1 : lwfr_axis_point_count(problem, axis);
    }
    size_t count = wanted < total ? wanted : total;
    *boundary = (LwfrBoundaryData){.problem = problem,
                                   .side = side,
                                   .uniform = given->piece_count == 1,
                                   .only_type = piece_type(given, 0)};
    if (count == 0 || (boundary->uniform && given->pieces[0].type != LWFR_BOUNDARY_STATE)) {
        return LWFR_OK;
    }
    boundary->total = total;
    boundary->count = count;
    boundary->type = calloc(count, 1);
    boundary->given = calloc(count, (2 * variables + 1) * sizeof(double));
    boundary->order = calloc(count, sizeof(size_t));
    boundary->place[0] = calloc(count, LWFR_AXES * sizeof(double));
    boundary->samples = calloc(count, variables * sizeof(double));
    if (!boundary->type || !boundary->given || !boundary->order || !boundary->place[0] ||
        !boundary->samples) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for %zu boundary points", count);
    }
    for (int axis = 1; axis < LWFR_AXES; axis++) {
        boundary->place[axis] = boundary->place[axis - 1] + count;
    }
    lwfr_gauss_rule(problem->scheme.degree + 1, boundary->node, boundary->weight);
    LwfrStatus status = LWFR_OK;
    for (int i = 0; status == LWFR_OK && i < problem->boundary[side].piece_count; i++) {
        status = compile_piece(boundary, i, simd, error);
    }
    return status == LWFR_OK && problem->has_steady ? sample_steady(boundary, simd, error) : status;
}

void lwfr_boundary_destroy(LwfrBoundaryData *boundary) {
    for (int i = 0; i < LWFR_MAX_PIECES; i++) {
        lwfr_sampler_destroy(boundary->where[i]);
        lwfr_sampler_destroy(boundary->state[i]);
        lwfr_program_destroy(boundary->conditions[i]);
    }
    free(boundary->type);
    free(boundary->given);
    free(boundary->steady);

    free(boundary->order);
    free(boundary->place[0]);
    free(boundary->samples);
}

/* Moves the points that a piece claims to the front of those from `first` on, and returns where
 * they end. */
static size_t claim(LwfrBoundaryData *boundary, LwfrSampler *where, double t, size_t first) {
    locate(boundary, first);
    if (where == NULL) {
        return boundary->count;
    }
    lwfr_sampler_run_at(where, t, PLACES_FROM(first), boundary->count - first, boundary->samples);
    size_t end = first;
    for (size_t i = first; i < boundary->count; i++) {
        if (boundary->samples[i - first] != 0) {
            size_t point = boundary->order[i];
            boundary->order[i] = boundary->order[end];
            boundary->order[end++] = point;
        }
    }
    locate(boundary, first);
    return end;
}

/* Adds a state, at one of the times in the step, to a point's averages. */
static void accumulate(LwfrBoundaryData *boundary, const double *u, const double *place, double t,
                       double weight, double *given) {
    const LwfrEquation *equation = &boundary->problem->equation;
    int variables = equation->variable_count;
    int normal = (int)boundary->side / 2;
    double *speed = given + 2 * (size_t)variables;
    double flux[LWFR_MAX_VARIABLES];
    equation->flux(equation, u, place, t, normal, flux);
    for (int v = 0; v < variables; v++) {
        given[v] += weight * u[v];
        given[variables + v] += weight * flux[v];
    }
    *speed = fmax(*speed, equation->wave_speed(equation, u, place, t, normal));
    boundary->rate = fmax(boundary->rate, lwfr_state_rate(boundary->problem, u, place, t));
}

static LwfrStatus average(LwfrBoundaryData *boundary, LwfrSampler *state, size_t first, size_t end,
                          LwfrError *error) {
    static const char *const subjects[] = {
        "the state at the left boundary",   "the state at the right boundary",
        "the state at the bottom boundary", "the state at the top boundary",
        "the state at the back boundary",   "the state at the front boundary"};
    size_t variables = (size_t)boundary->problem->equation.variable_count;
    int times = boundary->moving ? boundary->problem->scheme.degree + 1 : 1;
    for (int n = 0; n < times; n++) {
        double t = boundary->t + boundary->node[n] * boundary->dt;
        LwfrStatus status =
            lwfr_states_sample(boundary->problem, state, subjects[boundary->side], t,
                               PLACES_FROM(first), end - first, boundary->samples, error);
        if (status != LWFR_OK) {
            return status;
        }
        for (size_t i = first; i < end; i++) {
            accumulate(
                boundary, boundary->samples + (i - first) * variables,
                (double[]){boundary->place[0][i], boundary->place[1][i], boundary->place[2][i]}, t,
                boundary->moving ? boundary->weight[n] : 1,
                boundary->given + boundary->order[i] * (2 * variables + 1));
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_boundary_update(LwfrBoundaryData *boundary, double t, double dt, LwfrError *error) {
    if (boundary->ready && (!boundary->moving || (t == boundary->t && dt == boundary->dt))) {
        return LWFR_OK;
    }
    const LwfrBoundary *given = &boundary->problem->boundary[boundary->side];
    size_t variables = (size_t)boundary->problem->equation.variable_count;
    boundary->t = t;
    boundary->dt = dt;
    boundary->rate = 0;
    memset(boundary->given, 0, boundary->count * (2 * variables + 1) * sizeof(double));
    for (size_t i = 0; i < boundary->count; i++) {
        boundary->order[i] = i;
    }
    LwfrStatus status = LWFR_OK;
    size_t first = 0;
    for (int piece = 0; status == LWFR_OK && piece < given->piece_count; piece++) {
        size_t end = claim(boundary, boundary->where[piece], t + dt / 2, first);
        for (size_t i = first; i < end; i++) {
            boundary->type[boundary->order[i]] = (unsigned char)piece_type(given, piece);
        }
        /* A stand-in serves only to plan the first step. */
        bool is_known = !given->pieces[piece].uses_inside || t == boundary->problem->time.start;
        if (boundary->state[piece] != NULL && end > first && is_known) {
            status = average(boundary, boundary->state[piece], first, end, error);
        }
        first = end;
    }
    boundary->ready = status == LWFR_OK;
    return status;
}
