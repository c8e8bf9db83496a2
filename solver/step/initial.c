/* Setting the initial data. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/data/quadrature.h"
#include "solver/step/pass.h"
#include "solver/try.h"

enum { MAX_POINTS = LWFR_MAX_LANES * LWFR_MAX_POINTS };

/* One for each thread. */
typedef struct {
    LwfrSampler *sampler;
    LwfrQuadrature *quadrature;
    double *u;     /* [lane][point][variable] */
    size_t failed; /* the number in the mesh of the first block that did, or SIZE_MAX */
    LwfrError error;
} Filler;

typedef struct {
    const LwfrSolver *solver;
    const char *subject;
    const LwfrFormula *state;
    Filler *fillers;
    int fluid[LWFR_AXES];
} Filling;

/* Puts an element's points at place[axis][first] and on. All those of a solid one are put at one
 * point of the fluid, so that it gets a uniform and admissible state. */
static void locate(const Filling *filling, const int *cell, double place[][MAX_POINTS], int first) {
    const LwfrStep *step = &filling->solver->step;
    const LwfrProblem *problem = step->problem;
    bool solid = lwfr_cell_is_solid(problem, cell);
    int nodes = problem->scheme.degree + 1;
    int points = lwfr_problem_element_points(problem);
    for (int axis = 0, stride = 1; axis < LWFR_AXES; axis++, stride *= nodes) {
        double along[LWFR_MAX_NODES] = {0};
        for (int p = 0; p < nodes; p++) {
            along[p] =
                lwfr_axis_position(&problem->axes[axis], (solid ? filling->fluid : cell)[axis],
                                   step->operators.node[solid ? 0 : p]);
        }
        for (int point = 0, p = 0; point < points; p = p + 1 < nodes ? p + 1 : 0) {
            for (int end = MIN(point + stride, points); point < end; point++) {
                place[axis][first + point] = along[p];
            }
        }
    }
}

/* Spare lanes repeat the last element. */
static LwfrStatus fill_block(const Filling *filling, Filler *filler, int block, int row,
                             int plane) {
    const LwfrStep *step = &filling->solver->step;
    const LwfrProblem *problem = step->problem;
    const LwfrLayout *layout = &step->layout;
    ptrdiff_t lanes = layout->lanes;
    int points = lwfr_problem_element_points(problem);
    int live = MIN(layout->lanes, problem->axes[0].cells - block * layout->lanes);
    double place[LWFR_AXES][MAX_POINTS];
    for (int lane = 0; lane < live; lane++) {
        locate(filling, (int[]){block * layout->lanes + lane, row, plane}, place, lane * points);
    }
    LWFR_TRY(lwfr_states_sample(problem, filler->sampler, filling->subject, step->t,
                                (const double *[]){place[0], place[1], place[2]},
                                (size_t)live * (size_t)points, filler->u, &filler->error));
    for (int lane = 0; lane < live; lane++) {
        int cell[] = {block * layout->lanes + lane, row, plane};
        if (!lwfr_cell_is_solid(problem, cell)) {
            lwfr_quadrature_mend(filler->quadrature, cell,
                                 filler->u + (ptrdiff_t)lane * layout->mean);
        }
    }
    size_t size = (size_t)(layout->vectors * lanes);
    size_t start = lwfr_layout_at(layout, block, row, plane) * size;
    double *to = step->next + start;
    for (ptrdiff_t n = 0; n < layout->mean; n++) {
        for (ptrdiff_t lane = 0; lane < lanes; lane++) {
            *to++ = filler->u[MIN(lane, live - 1) * layout->mean + n];
        }
    }
    memset(to, 0, (size_t)((layout->vectors - layout->mean) * lanes) * sizeof *to);
    /* No step writes a solid block, so both copies need its state. Their pages then also lie near
     * the thread that will use them, and the first step does not wait for them. */
    memcpy(step->now + start, step->next + start, size * sizeof *to);
    return LWFR_OK;
}

static void fill_tile(void *context, int member, int index) {
    const Filling *filling = context;
    const LwfrLayout *layout = &filling->solver->step.layout;
    Filler *filler = &filling->fillers[member];
    LwfrTile tile = lwfr_tiling_tile(&filling->solver->tiling, index);
    for (int plane = tile.first_plane; plane < tile.end_plane; plane++) {
        for (int row = tile.first_row; row < tile.end_row; row++) {
            size_t first = (size_t)(plane * layout->plane_rows + row) * (size_t)layout->blocks;
            for (int block = tile.first_block; block < tile.end_block; block++) {
                size_t number = first + (size_t)block;
                if (number > filler->failed ||
                    fill_block(filling, filler, block, row, plane) != LWFR_OK) {
                    filler->failed = MIN(filler->failed, number);
                    return;
                }
            }
        }
    }
}

static LwfrStatus prepare_filler(const Filling *filling, Filler *filler, LwfrError *error) {
    const LwfrSolver *solver = filling->solver;
    const LwfrProblem *problem = solver->step.problem;
    const LwfrLayout *layout = &solver->step.layout;
    filler->failed = SIZE_MAX;
    filler->u = malloc((size_t)layout->lanes * (size_t)layout->mean * sizeof *filler->u);
    if (filler->u == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to set the initial data");
    }
    LWFR_TRY(lwfr_sampler_create(problem->formulas, filling->state,
                                 (size_t)problem->equation.variable_count, solver->simd,
                                 &filler->sampler, error));
    return lwfr_quadrature_create(problem, filling->state, true, solver->step.t,
                                  &filler->quadrature, error);
}

/* Reports the first bad point in the order of the rows, whichever thread found it. */
static LwfrStatus fill_tiles(Filling filling, size_t *failed, LwfrError *error) {
    const LwfrSolver *solver = filling.solver;
    Filler *fillers = filling.fillers;
    lwfr_first_fluid_cell(solver->step.problem, filling.fluid);
    for (int member = 0; member < solver->tiling.threads; member++) {
        LWFR_TRY(prepare_filler(&filling, &fillers[member], error));
    }
    lwfr_team_run(solver->team, solver->tiling.count, fill_tile, &filling);
    const Filler *first = fillers;
    for (int member = 1; member < solver->tiling.threads; member++) {
        first = fillers[member].failed < first->failed ? &fillers[member] : first;
    }
    if (first->failed == SIZE_MAX) {
        return LWFR_OK;
    }
    *failed = first->failed;
    *error = first->error;
    return error->status;
}

static LwfrStatus fill_points(const LwfrSolver *solver, const char *subject,
                              const LwfrFormula *state, size_t *failed, LwfrError *error) {
    Filler *fillers = calloc((size_t)solver->tiling.threads, sizeof *fillers);
    if (fillers == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to set the initial data");
    }
    LwfrStatus status = fill_tiles((Filling){solver, subject, state, fillers, {0}}, failed, error);
    for (int member = 0; member < solver->tiling.threads; member++) {
        lwfr_sampler_destroy(fillers[member].sampler);
        lwfr_quadrature_destroy(fillers[member].quadrature);
        free(fillers[member].u);
    }
    free(fillers);
    return status;
}

static void exchange_stored_fields(const LwfrSolver *solver) {
    const LwfrStep *step = &solver->step;
    size_t site = (size_t)step->source.field_count * step->layout.lanes;
    size_t points = (size_t)lwfr_problem_element_points(step->problem);
    for (LwfrSites at = LWFR_AT_POINTS; site > 0 && at <= LWFR_AT_CENTRES; at++) {
        lwfr_subdomain_exchange(&solver->subdomain, &step->layout, step->source.stored[at],
                                at == LWFR_AT_POINTS ? points * site : site, LWFR_HALO_LAYERS);
    }
}

/* Makes `next` from those formulas, or without them from the stored frame. */
static LwfrStatus set_state(LwfrSolver *solver, const char *subject, const LwfrFormula *state,
                            LwfrTally *tally, LwfrError *error) {
    size_t failed = 0;
    LwfrStatus status = state == NULL ? lwfr_solver_restart(solver, &failed, error)
                                      : fill_points(solver, subject, state, &failed, error);
    LWFR_TRY(lwfr_ranks_agree_on_first(status, failed, error));
    *tally = lwfr_tally_empty();
    lwfr_pass_run(solver, LWFR_PASS_START, tally);
    if (tally->fault.found) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "%s is too extreme for double precision near %s", subject,
                         lwfr_fault_place(solver, &tally->fault).text);
    }
    return LWFR_OK;
}

/* It goes the way of the initial data, so that equal formulas give equal bits. */
static LwfrStatus set_steady_state(LwfrSolver *solver, LwfrError *error) {
    LwfrStep *step = &solver->step;
    double *next = step->next;
    LwfrTally tally;
    step->next = step->steady;
    LwfrStatus status = set_state(solver, "the steady state", step->problem->steady, &tally, error);
    step->next = next;
    LWFR_TRY(status);
    lwfr_halos_exchange(solver, step->steady, LWFR_HALO_LAYERS);
    lwfr_halos_exchange(solver, step->steady_source, LWFR_HALO_LAYERS);
    return LWFR_OK;
}

LwfrStatus lwfr_solver_start(LwfrSolver *solver, LwfrError *error) {
    const LwfrStep *step = &solver->step;
    const LwfrProblem *problem = step->problem;
    LwfrTally tally;
    if (problem->has_steady) {
        LWFR_TRY(set_steady_state(solver, error));
    }
    LWFR_TRY(set_state(solver, "the initial data", problem->from != NULL ? NULL : problem->initial,
                       &tally, error));
    exchange_stored_fields(solver);
    if (problem->has_jumps) {
        lwfr_subdomain_exchange(&solver->subdomain, &step->layout, step->cut,
                                (size_t)step->layout.lanes, LWFR_HALO_LAYERS);
    }
    lwfr_pass_accept(solver, &tally);
    return solver->features & LWFR_FEATURE_SHARP ? lwfr_solver_find_shocks(solver, error) : LWFR_OK;
}
