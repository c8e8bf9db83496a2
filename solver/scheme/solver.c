/* Making a solver, and reading its solution. */
#include <stdlib.h>
#include <string.h>

#include "solver/scheme/engine.h"
#include "solver/scheme/memory.h"

enum { MAX_POINTS = LWFR_MAX_NODES * LWFR_MAX_NODES };

static LwfrStatus fill_element(LwfrSolver *solver, LwfrSampler *sampler, int i, int j,
                               LwfrError *error) {
    const LwfrStep *step = &solver->step;
    const LwfrProblem *problem = step->problem;
    int nodes = problem->scheme.degree + 1;
    int points = lwfr_problem_element_points(problem);
    int column = i < problem->axes[0].cells ? i : problem->axes[0].cells - 1;
    double x[MAX_POINTS];
    double y[MAX_POINTS];
    double u[MAX_POINTS * LWFR_MAX_VARIABLES];
    for (int p = 0; p < points; p++) {
        x[p] = lwfr_axis_position(&problem->axes[0], column, step->operators.node[p % nodes]);
        y[p] = lwfr_axis_position(&problem->axes[1], j, step->operators.node[p / nodes]);
    }
    LwfrStatus status =
        lwfr_states_sample(problem, sampler, "the initial data", 0, x, y, (size_t)points, u, error);
    double *element = step->next + lwfr_layout_element(&step->layout, i, j);
    for (ptrdiff_t n = 0; status == LWFR_OK && n < step->layout.mean; n++) {
        element[n * step->layout.lanes] = u[n];
    }
    return status;
}

static LwfrStatus set_initial_data(LwfrSolver *solver, LwfrError *error) {
    const LwfrProblem *problem = solver->step.problem;
    const LwfrLayout *layout = &solver->step.layout;
    LwfrSampler *sampler = NULL;
    LwfrStatus status = lwfr_sampler_create(problem->formulas, problem->initial,
                                            (size_t)problem->equation.variable_count, solver->simd,
                                            &sampler, error);
    for (int j = 0; j < layout->rows; j++) {
        for (int i = 0; status == LWFR_OK && i < layout->blocks * layout->lanes; i++) {
            status = fill_element(solver, sampler, i, j, error);
        }
    }
    lwfr_sampler_destroy(sampler);
    if (status != LWFR_OK) {
        return status;
    }
    LwfrTally tally = lwfr_tally_empty();
    lwfr_engine_run(solver, LWFR_PASS_START, &tally);
    if (tally.fault.found) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "the initial data is too extreme for double precision near %s",
                         lwfr_fault_place(solver, &tally.fault).text);
    }
    lwfr_engine_accept(solver, &tally);
    return LWFR_OK;
}

static LwfrStatus allocate(LwfrSolver *solver, LwfrError *error) {
    LwfrStep *step = &solver->step;
    size_t bytes = lwfr_layout_bytes(&step->layout);
    size_t work_bytes = solver->kernel->work_size(step);
    LwfrStatus status = lwfr_memory_allocate(bytes, (void **)&step->now, error);
    if (status == LWFR_OK) {
        status = lwfr_memory_allocate(bytes, (void **)&step->next, error);
    }
    if (status == LWFR_OK) {
        status = lwfr_memory_allocate(work_bytes, &solver->work, error);
    }
    if (status == LWFR_OK) {
        memset(solver->work, 0, work_bytes);
    }
    return status;
}

static LwfrStatus set_up(LwfrSolver *solver, const LwfrProblem *problem, LwfrError *error) {
    LwfrStep *step = &solver->step;
    LwfrStatus status = lwfr_simd_choose(&solver->simd, error);
    if (status != LWFR_OK) {
        return status;
    }
    solver->kernel = lwfr_kernel_find(problem, solver->simd);
    solver->pace.factor = 1;
    step->problem = problem;
    step->layout = lwfr_layout_make(problem, solver->simd);
    lwfr_operators_make(problem->scheme.degree, &step->operators);
    for (int axis = 0; axis < 2; axis++) {
        step->per_spacing[axis] = 1 / lwfr_axis_spacing(&problem->axes[axis]);
    }
    status = lwfr_forcing_create(problem, &step->layout, solver->simd, &step->forcing, error);
    for (int side = 0; status == LWFR_OK && side < 2 * problem->dimensions; side++) {
        if (!step->layout.periodic[side / 2]) {
            status = lwfr_border_create(problem, (LwfrSide)side, SIZE_MAX, solver->simd,
                                        &step->borders[side], error);
        }
    }
    if (status == LWFR_OK) {
        status = allocate(solver, error);
    }
    return status == LWFR_OK ? set_initial_data(solver, error) : status;
}

LwfrStatus lwfr_solver_create(const LwfrProblem *problem, LwfrSolver **solver, LwfrError *error) {
    *solver = calloc(1, sizeof **solver);
    if (*solver == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the solver");
    }
    LwfrStatus status = set_up(*solver, problem, error);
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
        lwfr_border_destroy(&solver->step.borders[side]);
    }
    lwfr_forcing_destroy(&solver->step.forcing);
    free(solver->step.now);
    free(solver->step.next);
    free(solver->work);
    free(solver);
}

const LwfrRecord *lwfr_solver_record(const LwfrSolver *solver) {
    return &solver->record;
}

LwfrSimd lwfr_solver_simd(const LwfrSolver *solver) {
    return solver->simd;
}

void lwfr_solver_totals(const LwfrSolver *solver, double *totals) {
    const LwfrProblem *problem = solver->step.problem;
    const LwfrLayout *layout = &solver->step.layout;
    ptrdiff_t lanes = layout->lanes;
    int variables = problem->equation.variable_count;
    long double sums[LWFR_MAX_VARIABLES] = {0};
    for (int j = 0; j < layout->rows; j++) {
        for (int i = 0; i < problem->axes[0].cells; i += layout->lanes) {
            const double *mean =
                solver->step.now + lwfr_layout_element(layout, i, j) + layout->mean * lanes;
            ptrdiff_t live =
                problem->axes[0].cells - i < lanes ? problem->axes[0].cells - i : lanes;
            for (int v = 0; v < variables; v++) {
                double sum = 0;
                for (ptrdiff_t lane = 0; lane < live; lane++) {
                    sum += mean[v * lanes + lane];
                }
                sums[v] += sum;
            }
        }
    }
    for (int v = 0; v < variables; v++) {
        totals[v] = (double)(sums[v] * lwfr_axis_spacing(&problem->axes[0]) *
                             lwfr_axis_spacing(&problem->axes[1]));
    }
}

double lwfr_solver_read(const LwfrSolver *solver, int i, int j, double *u) {
    const LwfrLayout *layout = &solver->step.layout;
    const double *element = solver->step.now + lwfr_layout_element(layout, i, j);
    for (ptrdiff_t n = 0; n < layout->mean; n++) {
        u[n] = element[n * layout->lanes];
    }
    return solver->kernel->alpha(&solver->step, i, j);
}
