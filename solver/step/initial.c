/* Setting the initial data. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/data/quadrature.h"
#include "solver/step/pass.h"
#include "solver/try.h"

enum { MAX_POINTS = LWFR_MAX_LANES * LWFR_MAX_NODES * LWFR_MAX_NODES };

/* One for each thread. */
typedef struct {
    LwfrSampler *sampler;
    LwfrQuadrature *quadrature;
    int failed_tile; /* the first, or the count of tiles */
    LwfrError error;
} Filler;

typedef struct {
    const LwfrSolver *solver;
    Filler *fillers;
} Filling;

static LwfrStatus fill_block(const LwfrStep *step, const Filler *filler, int block, int row,
                             LwfrError *error) {
    const LwfrProblem *problem = step->problem;
    const LwfrLayout *layout = &step->layout;
    const double *node = step->operators.node;
    int nodes = problem->scheme.degree + 1;
    int lines = lwfr_problem_element_points(problem) / nodes;
    double x[MAX_POINTS];
    double y[MAX_POINTS];
    double u[MAX_POINTS * LWFR_MAX_VARIABLES];
    size_t count = 0;
    for (int lane = 0; lane < layout->lanes; lane++) {
        int column = MIN(block * layout->lanes + lane, problem->axes[0].cells - 1);
        for (int q = 0; q < lines; q++) {
            for (int p = 0; p < nodes; p++, count++) {
                x[count] = lwfr_axis_position(&problem->axes[0], column, node[p]);
                y[count] = lwfr_axis_position(&problem->axes[1], row, node[q]);
            }
        }
    }
    LWFR_TRY(lwfr_states_sample(problem, filler->sampler, "the initial data", step->t, x, y, count,
                                u, error));
    for (ptrdiff_t lane = 0; lane < layout->lanes; lane++) {
        int cell[LWFR_AXES] = {MIN(block * layout->lanes + (int)lane, problem->axes[0].cells - 1),
                               row};
        lwfr_quadrature_mend(filler->quadrature, cell, u + lane * layout->mean);
    }
    double *to = step->next + lwfr_layout_element(layout, block * layout->lanes, row);
    for (ptrdiff_t n = 0; n < layout->mean; n++) {
        for (ptrdiff_t lane = 0; lane < layout->lanes; lane++) {
            *to++ = u[lane * layout->mean + n];
        }
    }
    return LWFR_OK;
}

/* The other copy of the solution is touched too. Its pages then lie near the thread that will use
 * them, and the first step does not wait for them. */
static void fill_tile(void *context, int member, int index) {
    const Filling *filling = context;
    const LwfrStep *step = &filling->solver->step;
    const LwfrLayout *layout = &step->layout;
    Filler *filler = &filling->fillers[member];
    LwfrTile tile = lwfr_tiling_tile(&filling->solver->tiling, index);
    size_t block_bytes = (size_t)(layout->vectors * layout->lanes) * sizeof(double);
    for (int row = tile.first_row; row < tile.end_row && index < filler->failed_tile; row++) {
        for (int block = tile.first_block; block < tile.end_block; block++) {
            if (fill_block(step, filler, block, row, &filler->error) != LWFR_OK) {
                filler->failed_tile = index;
                return;
            }
            memset(step->now + lwfr_layout_element(layout, block * layout->lanes, row), 0,
                   block_bytes);
        }
    }
}

/* Reports the first bad point in the order of the rows, whichever thread found it. */
static LwfrStatus fill_tiles(const LwfrSolver *solver, Filler *fillers, LwfrError *error) {
    const LwfrProblem *problem = solver->step.problem;
    for (int member = 0; member < solver->tiling.threads; member++) {
        fillers[member].failed_tile = solver->tiling.count;
        LWFR_TRY(lwfr_sampler_create(problem->formulas, problem->initial,
                                     (size_t)problem->equation.variable_count, solver->simd,
                                     &fillers[member].sampler, error));
        LWFR_TRY(lwfr_quadrature_create(problem, problem->initial, true, solver->step.t,
                                        &fillers[member].quadrature, error));
    }
    lwfr_team_run(solver->team, solver->tiling.count, fill_tile, &(Filling){solver, fillers});
    const Filler *first = fillers;
    for (int member = 1; member < solver->tiling.threads; member++) {
        first = fillers[member].failed_tile < first->failed_tile ? &fillers[member] : first;
    }
    if (first->failed_tile == solver->tiling.count) {
        return LWFR_OK;
    }
    *error = first->error;
    return error->status;
}

static LwfrStatus fill_points(const LwfrSolver *solver, LwfrError *error) {
    Filler *fillers = calloc((size_t)solver->tiling.threads, sizeof *fillers);
    if (fillers == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to set the initial data");
    }
    LwfrStatus status = fill_tiles(solver, fillers, error);
    for (int member = 0; member < solver->tiling.threads; member++) {
        lwfr_sampler_destroy(fillers[member].sampler);
        lwfr_quadrature_destroy(fillers[member].quadrature);
    }
    free(fillers);
    return status;
}

static void exchange_stored_fields(const LwfrSolver *solver) {
    const LwfrStep *step = &solver->step;
    size_t site = (size_t)step->source.field_count * step->layout.lanes;
    size_t points = (size_t)lwfr_problem_element_points(step->problem);
    if (site > 0) {
        lwfr_slab_exchange(&solver->slab, step->source.stored[LWFR_AT_POINTS], points * site,
                           LWFR_HALO_LAYERS);
        lwfr_slab_exchange(&solver->slab, step->source.stored[LWFR_AT_CENTRES], site,
                           LWFR_HALO_LAYERS);
    }
}

LwfrStatus lwfr_solver_start(LwfrSolver *solver, LwfrError *error) {
    LWFR_TRY(lwfr_ranks_agree(solver->step.problem->from != NULL
                                  ? lwfr_solver_restart(solver, error)
                                  : fill_points(solver, error),
                              error));
    LwfrTally tally = lwfr_tally_empty();
    lwfr_pass_run(solver, LWFR_PASS_START, &tally);
    if (tally.fault.found) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "the initial data is too extreme for double precision near %s",
                         lwfr_fault_place(solver, &tally.fault).text);
    }
    exchange_stored_fields(solver);
    lwfr_pass_accept(solver, &tally);
    return solver->features & LWFR_FEATURE_SHARP ? lwfr_solver_find_shocks(solver, error) : LWFR_OK;
}
