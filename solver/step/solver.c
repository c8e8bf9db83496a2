/* Making a solver, and reading its solution. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/parallel/memory.h"
#include "solver/step/pass.h"
#include "solver/try.h"

static LwfrStatus allocate(LwfrSolver *solver, LwfrError *error) {
    LwfrStep *step = &solver->step;
    size_t bytes = lwfr_layout_bytes(&step->layout);
    step->scratch_size = step->source.scratch_size;
    for (int side = 0; side < LWFR_SIDE_COUNT; side++) {
        step->scratch_size = MAX(step->scratch_size, step->boundaries[side].scratch_size);
    }
    size_t work_bytes = solver->kernel->work_size(step);
    size_t thread_bytes = (size_t)solver->tiling.threads * sizeof(LwfrThread);
    LWFR_TRY(lwfr_memory_allocate(bytes, (void **)&step->now, error));
    LWFR_TRY(lwfr_memory_allocate(bytes, (void **)&step->next, error));
    if (step->problem->has_steady) {
        LWFR_TRY(lwfr_memory_allocate(bytes, (void **)&step->steady, error));
        LWFR_TRY(lwfr_memory_allocate(bytes, (void **)&step->steady_source, error));
    }
    if (step->problem->has_jumps) {
        LWFR_TRY(
            lwfr_memory_allocate(bytes / (size_t)step->layout.vectors, (void **)&step->cut, error));
    }
    LWFR_TRY(lwfr_memory_allocate(thread_bytes, (void **)&solver->threads, error));
    memset(solver->threads, 0, thread_bytes);
    for (int member = 0; member < solver->tiling.threads; member++) {
        LWFR_TRY(lwfr_memory_allocate(work_bytes, &solver->threads[member].work, error));
        memset(solver->threads[member].work, 0, work_bytes);
    }
    return LWFR_OK;
}

static void keep_narrower(void *higher, const void *lower, size_t size) {
    (void)size;
    *(LwfrSimd *)higher = MIN(*(LwfrSimd *)higher, *(const LwfrSimd *)lower);
}

/* A cluster's processors may differ, and the layout of a halo may not. */
static LwfrStatus choose_simd(LwfrSimd *simd, LwfrError *error) {
    LWFR_TRY(lwfr_ranks_agree(lwfr_simd_choose(simd, error), error));
    lwfr_ranks.reduce(simd, sizeof *simd, keep_narrower);
    return LWFR_OK;
}

/* Where a flux that changes in time comes to rest, its waves would allow steps that no finer mesh
 * shortens. So they count as at least this part as fast as they ever get. */
static const double LEAST_RATE_SHARE = 0.25;

static LwfrStatus choose_least_rate(LwfrSolver *solver, const LwfrProblem *problem,
                                    LwfrError *error) {
    LwfrForecast forecast = {0};
    LwfrSide side = LWFR_SIDE_COUNT;
    if (solver->features & LWFR_FEATURE_UNSTEADY_FLUX) {
        LWFR_TRY(lwfr_problem_forecast(problem, &forecast, &side, error));
    }
    solver->least_rate = LEAST_RATE_SHARE * forecast.rate;
    return LWFR_OK;
}

/* Data far from equilibrium would leave an error of the order of the first implicit step. */
static const double FIRST_FACTOR = 1e-3;

static LwfrStatus set_up(LwfrSolver *solver, const LwfrProblem *problem, int threads,
                         LwfrError *error) {
    LwfrStep *step = &solver->step;

    solver->features = lwfr_problem_features(problem);
    LWFR_TRY(choose_least_rate(solver, problem, error));
    solver->control.factor = problem->source.implicit && problem->time.step == 0 ? FIRST_FACTOR : 1;
    step->problem = problem;
    step->t = solver->record.time = problem->time.start;
    step->equation = problem->equation;
    step->equation.bindings = solver->kernel_code.bindings;
    step->cfl = lwfr_source_cfl(problem);
    step->layout = lwfr_layout_make(problem, solver->simd);
    LwfrGrid grid = lwfr_subdomain_grid(problem, &step->layout, lwfr_ranks.count);
    solver->subdomain = lwfr_subdomain_make(&step->layout, grid, lwfr_ranks.rank);
    lwfr_subdomain_narrow(&solver->subdomain, &step->layout);
    solver->tiling = lwfr_tiling_make(problem, &step->layout, &solver->subdomain, threads);
    LWFR_TRY(lwfr_team_create(solver->tiling.threads, &solver->team, error));
    lwfr_operators_make(problem->scheme.degree, &step->operators);
    LWFR_TRY(lwfr_cells_create(problem, &step->layout, &step->cells, error));
    LwfrStatus status =
        lwfr_source_create(problem, &step->layout, solver->simd, &step->source, error);
    for (int side = 0; status == LWFR_OK && side < 2 * problem->dimensions; side++) {
        if (!step->layout.periodic[side / 2]) {
            status = lwfr_boundary_create(problem, (LwfrSide)side, SIZE_MAX, solver->simd,
                                          &step->boundaries[side], error);
        }
    }
    return status == LWFR_OK ? allocate(solver, error) : status;
}

static LwfrStatus prepare(LwfrSolver *solver, const LwfrProblem *problem, int threads,
                          LwfrError *error) {
    LWFR_TRY(choose_simd(&solver->simd, error));
    LWFR_TRY(
        lwfr_native_kernel(problem, &solver->simd, &solver->kernel_code, &solver->kernel, error));
    LWFR_TRY(lwfr_ranks_agree(set_up(solver, problem, threads, error), error));
    lwfr_ranks.broadcast(&solver->least_rate, sizeof solver->least_rate);
    LWFR_TRY(lwfr_solver_start(solver, error));
    if (problem->diffusion != NULL) {
        LWFR_TRY(lwfr_diffuser_create(solver, error));
    }
    double points = (double)lwfr_problem_elements(problem) * lwfr_problem_element_points(problem);
    lwfr_native_source(problem, points * lwfr_problem_steps(problem, solver->control.rate),
                       &solver->source_code, &solver->step.source);
    return LWFR_OK;
}

LwfrStatus lwfr_solver_create(const LwfrProblem *problem, LwfrSolver **solver, LwfrError *error) {
    return lwfr_solver_create_parallel(problem, 1, NULL, solver, error);
}

LwfrStatus lwfr_solver_create_parallel(const LwfrProblem *problem, int threads,
                                       const volatile sig_atomic_t *stop, LwfrSolver **solver,
                                       LwfrError *error) {
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_CREATE});
    *solver = calloc(1, sizeof **solver);
    LwfrStatus status = lwfr_ranks_agree(
        *solver != NULL ? LWFR_OK
                        : lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the solver"),
        error);
    if (status == LWFR_OK && *solver != NULL) {
        (*solver)->stop = stop;
        status = prepare(*solver, problem, threads, error);
    }
    if (status != LWFR_OK) {
        lwfr_solver_destroy(*solver);
        *solver = NULL;
    }
    return status;
}

void lwfr_solver_destroy(LwfrSolver *solver) {
    if (solver == NULL) {
        return;
    }
    for (int side = 0; side < LWFR_SIDE_COUNT; side++) {
        lwfr_boundary_destroy(&solver->step.boundaries[side]);
    }
    lwfr_diffuser_destroy(solver->diffuser);
    lwfr_source_destroy(&solver->step.source);
    lwfr_cells_destroy(&solver->step.cells);
    free(solver->step.now);
    free(solver->step.next);
    free(solver->step.steady);
    free(solver->step.steady_source);
    free(solver->step.cut);
    for (int member = 0; solver->threads != NULL && member < solver->tiling.threads; member++) {
        free(solver->threads[member].work);
    }
    free(solver->threads);
    lwfr_team_destroy(solver->team);
    lwfr_native_clear(&solver->source_code);
    lwfr_native_clear(&solver->kernel_code);
    free(solver);
}

const LwfrRecord *lwfr_solver_record(const LwfrSolver *solver) {
    return &solver->record;
}

LwfrSimd lwfr_solver_simd(const LwfrSolver *solver) {
    return solver->simd;
}

LwfrTeam *lwfr_solver_team(const LwfrSolver *solver) {
    return solver->team;
}

bool lwfr_solver_is_stopped(const LwfrSolver *solver) {
    return solver->stopped || (solver->stop != NULL && *solver->stop);
}

LwfrCells lwfr_solver_cells(const LwfrSolver *solver, int rank) {
    const LwfrLayout *layout = &solver->step.layout;
    LwfrSubdomain own = lwfr_subdomain_make(layout, solver->subdomain.grid, rank);
    int end = MIN(own.end[0] * layout->lanes, solver->step.problem->axes[0].cells);
    return (LwfrCells){{own.first[0] * layout->lanes, own.first[1], own.first[2]},
                       {end, own.end[1], own.end[2]}};
}

int lwfr_solver_owner(const LwfrSolver *solver, const int *cell) {
    return lwfr_subdomain_owner(&solver->step.layout, solver->subdomain.grid, cell);
}

double lwfr_solver_read(const LwfrSolver *solver, int i, int j, double *u) {
    const LwfrLayout *layout = &solver->step.layout;
    const double *element = solver->step.now + lwfr_layout_element(layout, i, j);
    for (ptrdiff_t n = 0; n < layout->mean; n++) {
        u[n] = element[n * layout->lanes];
    }
    return solver->kernel->alpha(&solver->step, i, j);
}
