#include "solver/scheme/border.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/basis.h"
#include "solver/scheme/states.h"

static LwfrStatus compile_piece(LwfrBorder *border, int index, LwfrSimd simd, LwfrError *error) {
    const LwfrProblem *problem = border->problem;
    const LwfrBoundaryPiece *piece = &problem->boundary[border->side].pieces[index];
    size_t variables = (size_t)problem->equation.variable_count;
    LwfrInputs inputs = lwfr_formula_inputs(problem->formulas, piece->where);
    LwfrStatus status = LWFR_OK;
    if (piece->where != LWFR_NO_FORMULA) {
        status = lwfr_sampler_create(problem->formulas, &piece->where, 1, simd,
                                     &border->where[index], error);
    }
    if (status == LWFR_OK && piece->type == LWFR_BOUNDARY_STATE) {
        border->has_state = true;
        for (size_t v = 0; v < variables; v++) {
            inputs |= lwfr_formula_inputs(problem->formulas, piece->state[v]);
        }
        status = lwfr_sampler_create(problem->formulas, piece->state, variables, simd,
                                     &border->state[index], error);
    }
    border->moving |= (inputs & LWFR_USES_TIME) != 0;
    return status;
}

LwfrStatus lwfr_border_create(const LwfrProblem *problem, LwfrSide side, size_t wanted,
                              LwfrSimd simd, LwfrBorder *border, LwfrError *error) {
    int tangent = 1 - (int)side / 2;
    size_t variables = (size_t)problem->equation.variable_count;
    size_t total = lwfr_axis_point_count(problem, tangent);
    size_t count = wanted < total ? wanted : total;
    *border = (LwfrBorder){
        .problem = problem,
        .side = side,
        .count = count,
        .uniform = problem->boundary[side].piece_count == 1,
        .type = calloc(count, 1),
        .given = calloc(count, (2 * variables + 1) * sizeof(double)),
        .along = calloc(count, sizeof(double)),
        .order = calloc(count, sizeof(size_t)),
        .xy = {calloc(count, sizeof(double)), calloc(count, sizeof(double))},
        .samples = calloc(count, variables * sizeof(double)),
    };
    if (!border->type || !border->given || !border->along || !border->order || !border->xy[0] ||
        !border->xy[1] || !border->samples) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for %zu boundary points", count);
    }
    lwfr_axis_points(problem, tangent, count, border->along);
    lwfr_gauss_rule(problem->scheme.degree + 1, border->node, border->weight);
    LwfrStatus status = LWFR_OK;
    for (int i = 0; status == LWFR_OK && i < problem->boundary[side].piece_count; i++) {
        status = compile_piece(border, i, simd, error);
    }
    return status;
}

void lwfr_border_destroy(LwfrBorder *border) {
    for (int i = 0; i < LWFR_MAX_PIECES; i++) {
        lwfr_sampler_destroy(border->where[i]);
        lwfr_sampler_destroy(border->state[i]);
    }
    free(border->type);
    free(border->given);
    free(border->along);
    free(border->order);
    free(border->xy[0]);
    free(border->xy[1]);
    free(border->samples);
}

/* Fills in the coordinates of the points from `first` on, in their present order. */
static void locate(LwfrBorder *border, size_t first) {
    int normal = (int)border->side / 2;
    const LwfrAxis *axis = &border->problem->axes[normal];
    for (size_t i = first; i < border->count; i++) {
        border->xy[normal][i] = border->side % 2 ? axis->upper : axis->lower;
        border->xy[1 - normal][i] = border->along[border->order[i]];
    }
}

/* Moves the points that a piece claims to the front of those from `first` on, and returns where
 * they end. */
static size_t claim(LwfrBorder *border, LwfrSampler *where, double t, size_t first) {
    locate(border, first);
    if (where == NULL) {
        return border->count;
    }
    lwfr_sampler_run(where, t, border->xy[0] + first, border->xy[1] + first, border->count - first,
                     border->samples);
    size_t end = first;
    for (size_t i = first; i < border->count; i++) {
        if (border->samples[i - first] != 0) {
            size_t point = border->order[i];
            border->order[i] = border->order[end];
            border->order[end++] = point;
        }
    }
    locate(border, first);
    return end;
}

/* Adds a state, at one of the times in the step, to a point's averages. */
static void accumulate(LwfrBorder *border, const double *u, const double *place, double weight,
                       double *given) {
    const LwfrEquation *equation = &border->problem->equation;
    int variables = equation->variable_count;
    int normal = (int)border->side / 2;
    double *speed = given + 2 * (size_t)variables;
    double flux[LWFR_MAX_VARIABLES];
    equation->flux(equation, u, place, normal, flux);
    for (int v = 0; v < variables; v++) {
        given[v] += weight * u[v];
        given[variables + v] += weight * flux[v];
    }
    *speed = fmax(*speed, equation->wave_speed(equation, u, place, normal));
    border->rate = fmax(border->rate, lwfr_state_rate(border->problem, u, place));
}

static LwfrStatus average(LwfrBorder *border, LwfrSampler *state, size_t first, size_t end,
                          LwfrError *error) {
    static const char *const subjects[] = {
        "the state at the left boundary", "the state at the right boundary",
        "the state at the bottom boundary", "the state at the top boundary"};
    size_t variables = (size_t)border->problem->equation.variable_count;
    int times = border->moving ? border->problem->scheme.degree + 1 : 1;
    for (int n = 0; n < times; n++) {
        LwfrStatus status =
            lwfr_states_sample(border->problem, state, subjects[border->side],
                               border->t + border->node[n] * border->dt, border->xy[0] + first,
                               border->xy[1] + first, end - first, border->samples, error);
        if (status != LWFR_OK) {
            return status;
        }
        for (size_t i = first; i < end; i++) {
            accumulate(border, border->samples + (i - first) * variables,
                       (double[]){border->xy[0][i], border->xy[1][i]},
                       border->moving ? border->weight[n] : 1,
                       border->given + border->order[i] * (2 * variables + 1));
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_border_update(LwfrBorder *border, double t, double dt, LwfrError *error) {
    if (border->ready && (!border->moving || (t == border->t && dt == border->dt))) {
        return LWFR_OK;
    }
    const LwfrBoundary *boundary = &border->problem->boundary[border->side];
    size_t variables = (size_t)border->problem->equation.variable_count;
    border->t = t;
    border->dt = dt;
    border->rate = 0;
    memset(border->given, 0, border->count * (2 * variables + 1) * sizeof(double));
    for (size_t i = 0; i < border->count; i++) {
        border->order[i] = i;
    }
    LwfrStatus status = LWFR_OK;
    size_t first = 0;
    for (int piece = 0; status == LWFR_OK && piece < boundary->piece_count; piece++) {
        size_t end = claim(border, border->where[piece], t + dt / 2, first);
        for (size_t i = first; i < end; i++) {
            border->type[border->order[i]] = (unsigned char)boundary->pieces[piece].type;
        }
        if (border->state[piece] != NULL && end > first) {
            status = average(border, border->state[piece], first, end, error);
        }
        first = end;
    }
    border->ready = status == LWFR_OK;
    return status;
}
