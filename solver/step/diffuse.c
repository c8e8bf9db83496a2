/* A super step damps the fastest modes only in part, so a long one can be stable and yet wrong. Its
 * length is therefore held to what changes the means by a few percent. One that turns a point
 * inadmissible is taken again at half the length. */
#include "solver/step/diffuse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "solver/diffusion/module.h"
#include "solver/mesh/basis.h"
#include "solver/parallel/memory.h"
#include "solver/step/pass.h"
#include "solver/try.h"

/* The change of a mean that a super step aims at, as a part of the means' range, to which a part of
 * their size is added. At twice that, it is rejected. */
static const double AIMED_CHANGE = 0.05;
static const double SIZE_SHARE = 1e-3;

static const double LEAST_REACH = 1e-12;

/* The part of a super step that a step takes, where no wave ties its length to the mesh. */
static const double SLOW_PACE = 0.1;

/* A negative diffusivity below this part of the largest is rounding. */
static const double NEGLIGIBLE = 1e-6;

typedef struct {
    _Alignas(LWFR_APART) LwfrDiffusionTally tally;
    void *work;
} Member;

struct LwfrDiffuser {
    LwfrNative code;
    const LwfrDiffusionKernel *kernel;
    LwfrStep step; /* the solver's, but that its equation has this module's bindings */
    LwfrDiffusionPass pass;
    size_t width; /* of a block in the arrays below, in doubles */
    double *first, *increments[2], *steady;
    int member_count;
    Member *members;
};

static void run_tile(void *context, int member, LwfrTile tile) {
    LwfrDiffuser *diffuser = context;
    Member *own = &diffuser->members[member];
    diffuser->kernel->run(&diffuser->pass, tile, own->work, &own->tally);
}

static void merge_tallies(void *higher, const void *lower, size_t size) {
    LwfrDiffusionTally *tally = higher;
    const LwfrDiffusionTally *part = lower;
    lwfr_tally_merge(&tally->common, &part->common);
    tally->rate = MAX(tally->rate, part->rate);
    tally->backward_rate = MAX(tally->backward_rate, part->backward_rate);
    tally->bad_surfaces |= part->bad_surfaces;
    for (size_t i = 0; i < (size - offsetof(LwfrDiffusionTally, rows)) / sizeof *tally->rows; i++) {
        tally->rows[i].change = MAX(tally->rows[i].change, part->rows[i].change);
        tally->rows[i].high = MAX(tally->rows[i].high, part->rows[i].high);
        tally->rows[i].low = MAX(tally->rows[i].low, part->rows[i].low);
        tally->rows[i].size = MAX(tally->rows[i].size, part->rows[i].size);
    }
}

/* The tally lasts until the next pass. */
static LwfrDiffusionTally *run_pass(LwfrSolver *solver) {
    LwfrDiffuser *diffuser = solver->diffuser;
    LwfrDiffusionTally *tally = &diffuser->members[0].tally;
    int rows = solver->step.problem->diffusion->row_count;
    size_t size = offsetof(LwfrDiffusionTally, rows) + (size_t)rows * sizeof *tally->rows;
    for (int member = 0; member < diffuser->member_count; member++) {
        LwfrDiffusionTally *own = &diffuser->members[member].tally;
        memset(own, 0, size);
        own->common = lwfr_tally_empty();
        for (int i = 0; i < rows; i++) {
            own->rows[i].high = own->rows[i].low = -INFINITY;
        }
    }
    lwfr_tiles_run(solver, run_tile, diffuser);
    for (int member = 1; member < diffuser->member_count; member++) {
        merge_tallies(tally, &diffuser->members[member].tally, size);
    }
    lwfr_ranks.reduce(tally, size, merge_tallies);
    if (!diffuser->pass.is_last) {
        lwfr_subdomain_exchange(&solver->subdomain, &solver->step.layout, diffuser->pass.result,
                                diffuser->width, 1);
    }
    return tally;
}

static double diffusion_time(const LwfrSolver *solver) {
    return solver->record.time + solver->control.diffusion.lead;
}

/* Stores the diffusion of a solution, and finds the explicit step. */
static LwfrStatus take_first_stage(LwfrSolver *solver, double *solution, double *result,
                                   LwfrError *error) {
    static const char *const surfaces[] = {"left side", "right side", "bottom", "top",
                                           "back",      "front",      "solid"};
    LwfrDiffusionPass *pass = &solver->diffuser->pass;
    LwfrStep *step = &solver->diffuser->step;
    *step = solver->step;
    step->equation.bindings = pass->bindings;
    step->t = solver->record.time;
    step->dt = 0;
    pass->solution = solution;
    pass->increment = NULL;
    pass->t = diffusion_time(solver);
    pass->result = result;
    pass->is_last = false;
    pass->finds_rate = true;
    const LwfrDiffusionTally *tally = run_pass(solver);
    if (tally->bad_surfaces != 0) {
        return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                         "at t = %.9g the state that diffusion sees at the %s is not admissible; "
                         "check that boundary's temperature, velocity or state",
                         pass->t,
                         surfaces[MIN(__builtin_ctz(tally->bad_surfaces), LWFR_SIDE_COUNT)]);
    }
    if (tally->backward_rate > NEGLIGIBLE * tally->rate || isinf(tally->rate)) {
        return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                         "at t = %.9g a diffusivity has become %s; check the formulas in "
                         "\"diffusion\" for the states of the last frame",
                         pass->t, isinf(tally->rate) ? "infinite" : "negative");
    }
    solver->control.diffusion.explicit_step =
        lwfr_diffusion_explicit_step(solver->step.problem, tally->rate);
    return LWFR_OK;
}

/* Makes `next`, unless the tally has a fault. Returns NULL if a diffusivity that depends on the
 * time outgrows the stages, having shortened the explicit step. */
static LwfrDiffusionTally *take_other_stages(LwfrSolver *solver, double dt, int stages) {
    LwfrDiffuser *diffuser = solver->diffuser;
    LwfrDiffusionPass *pass = &diffuser->pass;
    const LwfrProblem *problem = solver->step.problem;
    LwfrDiffusionTally *tally = NULL;
    for (int j = 2; j <= stages && (tally == NULL || !tally->common.fault.found); j++) {
        pass->weights = lwfr_stage_weights(stages, j);
        pass->weights.slope *= dt;
        pass->weights.first *= dt;
        pass->t = diffusion_time(solver) + pass->weights.time * dt;
        pass->increment = j == 2 ? diffuser->first : diffuser->increments[(j - 1) % 2];
        pass->scale = j == 2 ? pass->weights.time * dt : 1;
        pass->result = diffuser->increments[j % 2];
        pass->is_last = j == stages;
        pass->finds_rate = problem->diffusion->uses_time;
        tally = run_pass(solver);
        solver->record.diffusion.stages++;
        double allowed = lwfr_diffusion_explicit_step(problem, tally->rate);
        if (!tally->common.fault.found && allowed > 0 &&
            dt > 1.1 * allowed * lwfr_stages_reach(stages)) {
            solver->control.diffusion.explicit_step = allowed;
            return NULL;
        }
    }
    return tally;
}

/* The largest change of a mean, as a multiple of the one aimed at. */
static double excess_change(const LwfrSolver *solver, const LwfrDiffusionTally *tally) {
    double excess = 0;
    for (int i = 0; i < solver->step.problem->diffusion->row_count; i++) {
        double scale = tally->rows[i].high + tally->rows[i].low + SIZE_SHARE * tally->rows[i].size;
        excess = fmax(excess, tally->rows[i].change / (AIMED_CHANGE * scale));
    }
    return excess;
}

static LwfrStatus fail_super_step(const LwfrSolver *solver, const LwfrFault *fault,
                                  LwfrError *error) {
    const LwfrEquation *equation = &solver->step.problem->equation;
    LwfrPlace place = lwfr_fault_place(solver, fault);
    if (fault->constraint == LWFR_NOT_FINITE) {
        return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                         "the diffusive flux is not a finite number in the cell at %s", place.text);
    }
    return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                     "diffusion drives %s (%s) to zero in the cell at %s, however short the step",
                     equation->constraint_meaning[fault->constraint],
                     equation->constraint[fault->constraint], place.text);
}

LwfrStatus lwfr_diffusion_advance(LwfrSolver *solver, double lead, LwfrError *error) {
    LwfrDiffusionControl *control = &solver->control.diffusion;
    LwfrDiffusionCounts *counts = &solver->record.diffusion;
    LWFR_TRY(take_first_stage(solver, solver->step.now, solver->diffuser->first, error));
    counts->stages++;
    for (;; counts->rejected_steps++) {
        double left = lead - control->lead;
        double pieces = fmax(1, ceil(left / (control->reach * control->explicit_step)));
        double dt = left / pieces;
        double reach = dt / control->explicit_step;
        if (pieces > 1 && !(control->lead + dt > control->lead)) {
            return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                             "at t = %.9g diffusion's step has shrunk to %.3g, which is too short "
                             "to advance the time",
                             diffusion_time(solver), dt);
        }
        LwfrDiffusionTally *tally = take_other_stages(solver, dt, lwfr_stages_count(reach));
        if (tally == NULL) {
            continue;
        }
        double excess = excess_change(solver, tally);
        if (!tally->common.fault.found && (reach <= 1 || excess <= 2)) {
            double allowed = excess > 0 ? fmax(1, reach / excess) : INFINITY;
            control->reach = fmin(fmin(2 * control->reach, allowed), LWFR_MAX_REACH);
            control->lead = pieces > 1 ? control->lead + dt : lead;
            counts->steps++;
            tally->common.has_shock = solver->control.has_shock;
            tally->common.is_sonic = solver->record.is_sonic;
            lwfr_pass_accept(solver, &tally->common);
            return LWFR_OK;
        }
        control->reach = reach / 2;
        if (control->reach <= LEAST_REACH) {
            return fail_super_step(solver, &tally->common.fault, error);
        }
    }
}

double lwfr_diffusion_step_limit(const LwfrSolver *solver, double cfl_dt) {
    const LwfrProblem *problem = solver->step.problem;
    const LwfrDiffusionControl *control = &solver->control.diffusion;
    double span = lwfr_time_span(&problem->time);
    double longest = span / LWFR_LEAST_DIFFUSION_STEPS;
    if (!solver->step.source.present && cfl_dt <= span) {
        return LWFR_MAX_SUPER_STEPS * LWFR_MAX_REACH * control->explicit_step;
    }
    if (problem->equation.typed && cfl_dt > longest) {
        return fmin(longest, fmax(1, SLOW_PACE * control->reach) * control->explicit_step);
    }
    return fmax(1, control->reach) * control->explicit_step;
}

static void make_operators(const LwfrStep *step, LwfrDiffusionPass *pass) {
    const LwfrOperators *operators = &step->operators;
    int degree = step->problem->scheme.degree;
    for (int p = 0; p <= degree; p++) {
        double trace = operators->lift[p] * operators->weight[p];
        double *row = pass->derivative[p];
        for (int q = 0; q <= degree; q++) {
            row[q] = lwfr_lagrange_slope(degree + 1, operators->node, p, q);
        }
        for (int q = 0; 2 * q <= degree; q++) {
            pass->end_slope.even[q] += trace * (row[q] + row[degree - q]) / 2;
            pass->end_slope.odd[q] += trace * (row[q] - row[degree - q]) / 2;
        }
    }
    pass->penalty = lwfr_diffusion_penalty(step->problem);
}

static LwfrStatus allocate(const LwfrSolver *solver, LwfrDiffuser *diffuser, LwfrError *error) {
    const LwfrProblem *problem = solver->step.problem;
    const LwfrLayout *layout = &solver->step.layout;
    diffuser->width = (size_t)lwfr_problem_element_points(problem) *
                      (size_t)problem->diffusion->row_count * (size_t)layout->lanes;
    size_t bytes = lwfr_layout_block_count(layout) * diffuser->width * sizeof(double);
    double **arrays[] = {&diffuser->first, &diffuser->increments[0], &diffuser->increments[1],
                         &diffuser->steady};
    for (int n = 0; n < 3 + problem->has_steady; n++) {
        LWFR_TRY(lwfr_memory_allocate(bytes, (void **)arrays[n], error));
    }
    LWFR_TRY(lwfr_memory_allocate((size_t)solver->tiling.threads * sizeof(Member),
                                  (void **)&diffuser->members, error));
    for (; diffuser->member_count < solver->tiling.threads; diffuser->member_count++) {
        void **work = &diffuser->members[diffuser->member_count].work;
        LWFR_TRY(lwfr_memory_allocate(diffuser->kernel->work_size, work, error));
        memset(*work, 0, diffuser->kernel->work_size);
    }
    return LWFR_OK;
}

LwfrStatus lwfr_diffuser_create(LwfrSolver *solver, LwfrError *error) {
    const LwfrStep *step = &solver->step;
    LwfrDiffuser *diffuser = solver->diffuser = calloc(1, sizeof *diffuser);
    if (diffuser == NULL) {
        return lwfr_ranks_agree(lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for diffusion"),
                                error);
    }
    LWFR_TRY(lwfr_ranks_agree(LWFR_OK, error));
    LWFR_TRY(lwfr_diffusion_load(step->problem, solver->simd, &diffuser->code, &diffuser->kernel,
                                 error));
    LWFR_TRY(lwfr_ranks_agree(allocate(solver, diffuser, error), error));
    make_operators(step, &diffuser->pass);
    diffuser->pass.bindings = diffuser->code.bindings;
    diffuser->pass.step = &diffuser->step;
    diffuser->pass.first = diffuser->first;
    solver->control.diffusion.reach = 1;
    if (step->problem->has_steady) {
        LWFR_TRY(take_first_stage(solver, step->steady, diffuser->steady, error));
        diffuser->pass.steady = diffuser->steady;
    }
    return take_first_stage(solver, step->now, diffuser->first, error);
}

void lwfr_diffuser_destroy(LwfrDiffuser *diffuser) {
    if (diffuser == NULL) {
        return;
    }
    for (int member = 0; member < diffuser->member_count; member++) {
        free(diffuser->members[member].work);
    }
    free(diffuser->members);
    free(diffuser->first);
    free(diffuser->increments[0]);
    free(diffuser->increments[1]);
    free(diffuser->steady);
    lwfr_native_clear(&diffuser->code);
    free(diffuser);
}
