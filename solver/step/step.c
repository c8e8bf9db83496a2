/* Choosing the length of a step, and taking it.
 *
 * Keeping the means admissible can need a shorter step than stability does, but rarely. So the
 * stable step is tried first. If a new mean is not admissible, the step is rejected and taken again
 * at half the length, and the following steps grow back slowly. Nothing is clipped but
 * the momentum of dry points. */
#include <math.h>

#include "solver/step/pass.h"
#include "solver/try.h"

/* A step that ends this near to an output time, as a part of its length, lands on it. */
static const double LANDING_SLACK = 1e-9;

/* The most that dt times the source's stiffness may be. */
static const double STIFFNESS_LIMIT = 0.5;

/* A source can heat or push a cold gas until its waves are far faster than those that set the step.
 * A step in which it speeds them up by more than this factor is taken again, unless they still
 * cover a negligible part of what stability allows. */
static const double OUTRUN_FACTOR = 1.5;
static const double OUTRUN_NEGLIGIBLE = 0.01;

/* By which each accepted step undoes the shortening after a rejection. */
static const double RECOVERY = 1.1;

/* Fronts are looked for once in this many steps. */
enum { FRONT_INTERVAL = 16 };

typedef struct {
    double dt;
    LwfrRule rule;
    double rate; /* of the waves, with those from the boundaries */
    bool lands;
} Plan;

const char *lwfr_rule_name(LwfrRule rule) {
    static const char *const names[LWFR_RULE_COUNT] = {
        [LWFR_RULE_CFL] = "cfl",
        [LWFR_RULE_SOURCE_STIFFNESS] = "source_stiffness",
        [LWFR_RULE_SOURCE_ADMISSIBILITY] = "source_admissibility",
        [LWFR_RULE_SOURCE_PULSE] = "source_pulse",
        [LWFR_RULE_REJECTION] = "rejection",
        [LWFR_RULE_MAX_STEP] = "max_step",
        [LWFR_RULE_FIXED] = "fixed",
        [LWFR_RULE_OUTPUT] = "output",
        [LWFR_RULE_DIFFUSION] = "diffusion",
    };
    return names[rule];
}

static void shorten(Plan *plan, double dt, LwfrRule rule) {
    if (dt < plan->dt) {
        plan->dt = dt;
        plan->rule = rule;
        plan->lands = false;
    }
}

static double cfl_step(const LwfrStep *step, double rate) {
    return step->cfl.chosen[step->shock_mode] / rate;
}

/* Makes the boundaries hold for the planned step, and counts their waves. */
static LwfrStatus update_boundaries(LwfrSolver *solver, Plan *plan, LwfrError *error) {
    LwfrStep *step = &solver->step;
    for (int side = 0; side < LWFR_SIDE_COUNT; side++) {
        LwfrBoundaryData *boundary = &step->boundaries[side];
        if (boundary->count == 0) {
            continue;
        }
        LwfrStatus status = lwfr_boundary_update(boundary, step->t, plan->dt, error);
        if (status != LWFR_OK) {
            return status;
        }
        plan->rate = fmax(plan->rate, boundary->rate);
    }
    return LWFR_OK;
}

static LwfrTally run_pass(LwfrSolver *solver, LwfrPass pass, double dt) {
    LwfrTally tally = lwfr_tally_empty();
    solver->step.dt = dt;
    lwfr_pass_run(solver, pass, &tally);
    return tally;
}

static LwfrStatus fail_source(const LwfrSolver *solver, const LwfrFault *fault, LwfrError *error) {
    const LwfrEquation *equation = &solver->step.problem->equation;
    LwfrPlace place = lwfr_fault_place(solver, fault);
    if (fault->constraint == LWFR_NOT_FINITE) {
        return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                         "the source is not a finite number in the cell at %s", place.text);
    }
    return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                     "the source drives %s (%s) to zero in the cell at %s, however short the step",
                     equation->constraint_meaning[fault->constraint],
                     equation->constraint[fault->constraint], place.text);
}

static LwfrStatus fail_step(const LwfrSolver *solver, const LwfrTally *tally, LwfrError *error) {
    const LwfrEquation *equation = &solver->step.problem->equation;
    const LwfrFault *fault = &tally->fault;
    LwfrPlace place = lwfr_fault_place(solver, fault);
    if (tally->bad_boundary) {
        return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                         "a boundary's formulas make a state that is not admissible from the one "
                         "inside the cell at %s; check them for that state",
                         place.text);
    }
    if (fault->constraint == LWFR_NO_ROOT) {
        return lwfr_source_fail(solver->step.problem, &fault->solve, place.text, error);
    }
    if (fault->constraint == LWFR_NOT_FINITE) {
        return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                         "no step keeps the solution finite in the cell at %s, down to dt = %.3g",
                         place.text, solver->step.dt);
    }
    return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                     "no step keeps %s (%s) positive in the cell at %s: even dt = %.3g gives %.6g",
                     equation->constraint_meaning[fault->constraint],
                     equation->constraint[fault->constraint], place.text, solver->step.dt,
                     fault->value);
}

/* The longest step that stability allows, or the job's own. */
static Plan plan_longest(LwfrSolver *solver) {
    const LwfrProblem *problem = solver->step.problem;
    Plan plan = {problem->time.step, LWFR_RULE_FIXED,
                 fmax(solver->control.rate, solver->least_rate), false};
    if (problem->time.step > 0) {
        return plan;
    }
    plan.dt = cfl_step(&solver->step, plan.rate);
    plan.rule = LWFR_RULE_CFL;
    if (problem->time.max_step > 0) {
        shorten(&plan, problem->time.max_step, LWFR_RULE_MAX_STEP);
    }
    if (solver->step.source.read_count > 0 && !problem->source.implicit) {
        double stiffness = run_pass(solver, LWFR_PASS_STIFFNESS, 0).rate;
        shorten(&plan, STIFFNESS_LIMIT / stiffness, LWFR_RULE_SOURCE_STIFFNESS);
    }
    return plan;
}

/* A step that suits one element need not suit another at half the length, so all look again. */
static void halve_for(LwfrSolver *solver, LwfrPass pass, LwfrRule rule, Plan *plan) {
    for (int round = 0; round < LWFR_MAX_HALVINGS; round++) {
        int halvings = run_pass(solver, pass, plan->dt).halvings;
        if (halvings == 0) {
            break;
        }
        shorten(plan, ldexp(plan->dt, -halvings), rule);
    }
}

/* The rules that have to try the step in order to judge it. That of the source's admissibility
 * seldom binds, and the step itself tells when it does, so it is asked first only with
 * `check_source`. */
static LwfrStatus refine(LwfrSolver *solver, Plan *plan, bool check_source, LwfrError *error) {
    const LwfrSourceStages *source = &solver->step.source;
    LwfrStatus status = update_boundaries(solver, plan, error);
    if (status != LWFR_OK || solver->step.problem->time.step > 0) {
        return status;
    }
    if (plan->rate > solver->control.rate) {
        shorten(plan, cfl_step(&solver->step, plan->rate), LWFR_RULE_CFL);
    }
    if (source->present && check_source && !solver->step.problem->source.implicit) {
        LwfrTally tally = run_pass(solver, LWFR_PASS_SOURCE_ADMISSIBILITY, plan->dt);
        if (tally.fault.found) {
            return fail_source(solver, &tally.fault, error);
        }
        shorten(plan, ldexp(plan->dt, -tally.halvings), LWFR_RULE_SOURCE_ADMISSIBILITY);
    }
    if (source->switches) {
        halve_for(solver, LWFR_PASS_SOURCE_SWITCH, LWFR_RULE_SOURCE_STIFFNESS, plan);
    }
    if (source->uses_time) {
        halve_for(solver, LWFR_PASS_SOURCE_PULSE, LWFR_RULE_SOURCE_PULSE, plan);
    }
    if (solver->features & LWFR_FEATURE_UNSTEADY_FLUX) {
        halve_for(solver, LWFR_PASS_FLUX_PULSE, LWFR_RULE_CFL, plan);
    }
    return update_boundaries(solver, plan, error);
}

static LwfrTally attempt(LwfrSolver *solver, double dt, bool again) {
    const LwfrScheme *scheme = &solver->step.problem->scheme;
    solver->step.muscl_hancock = !again && scheme->limiter >= LWFR_LIMITER_BLEND &&
                                 scheme->subcells == LWFR_SUBCELLS_MUSCL_HANCOCK;
    LwfrTally tally = run_pass(solver, LWFR_PASS_ADVANCE, dt);
    if (!tally.fault.found && scheme->limiter == LWFR_LIMITER_TVB) {
        lwfr_halos_exchange(solver, solver->step.next, 1);
        lwfr_pass_run(solver, LWFR_PASS_TVB, &tally);
    }
    return tally;
}

static bool is_source_rule(LwfrRule rule) {
    return rule == LWFR_RULE_SOURCE_ADMISSIBILITY || rule == LWFR_RULE_SOURCE_PULSE;
}

static bool is_outrun(const LwfrStep *step, const Plan *plan, const LwfrTally *tally) {
    return step->problem->time.step == 0 && tally->source_rate > OUTRUN_FACTOR * plan->rate &&
           plan->dt * tally->source_rate > OUTRUN_NEGLIGIBLE * step->cfl.stable[0];
}

static void accept(LwfrSolver *solver, const Plan *plan, double until, const LwfrTally *tally) {
    LwfrRecord *record = &solver->record;
    bool looks = solver->step.source.may_ignite && record->steps % FRONT_INTERVAL == 0;
    record->front_rate = looks ? run_pass(solver, LWFR_PASS_FRONT, plan->dt).rate : 0;
    /* Compensated, so that a million fixed steps still end where they should. */
    double length = plan->dt + solver->control.time_error;
    double time = record->time + length;
    solver->control.time_error = plan->lands ? 0 : length - (time - record->time);
    solver->control.factor = fmin(1, RECOVERY * solver->control.factor);
    record->time = plan->lands ? until : fmin(time, until);
    record->steps++;
    record->steps_by_rule[plan->rule]++;
    record->dt = plan->dt;
    record->rule = plan->rule;
    record->cfl_dt = cfl_step(&solver->step, plan->rate);
    record->stable_dt = solver->step.cfl.stable[solver->step.shock_mode] / plan->rate;
    lwfr_pass_accept(solver, tally);
}

/* The subcells beside an axis, a dry bed or a jump of the flux would not bear the longer step. */
static bool allows_shock_mode(const LwfrSolver *solver) {
    const LwfrProblem *problem = solver->step.problem;
    return problem->time.step == 0 && problem->geometry == LWFR_CARTESIAN &&
           !problem->source.implicit &&
           !(solver->features & (LWFR_FEATURE_PRODUCTS | LWFR_FEATURE_JUMPS | LWFR_FEATURE_VACUUM));
}

LwfrStatus lwfr_solver_find_shocks(LwfrSolver *solver, LwfrError *error) {
    Plan none = {0};
    LWFR_TRY(update_boundaries(solver, &none, error));
    LwfrTally tally = attempt(solver, 0, false);
    tally.limited = (LwfrLimited){0};
    if (!tally.fault.found) {
        lwfr_pass_accept(solver, &tally);
    }
    return LWFR_OK;
}

/* Brings diffusion to the middle of the planned step. That changes the state, which may then allow
 * only a shorter one. */
static LwfrStatus diffuse_ahead(LwfrSolver *solver, double dt, Plan *longest, LwfrError *error) {
    while (solver->control.diffusion.lead < fmin(dt, longest->dt) / 2) {
        LWFR_TRY(lwfr_diffusion_advance(solver, fmin(dt, longest->dt) / 2, error));
        Plan allowed = plan_longest(solver);
        shorten(longest, allowed.dt, allowed.rule);
        longest->rate = fmax(longest->rate, allowed.rate);
    }
    return LWFR_OK;
}

/* Diffusion stays half a step behind, but for frames, and for steps that are long to it. */
static LwfrStatus catch_up(LwfrSolver *solver, const Plan *plan, LwfrError *error) {
    LwfrStepControl *control = &solver->control;
    control->diffusion.lead -= plan->dt;
    while (control->diffusion.lead < 0 && (plan->lands || plan->rule == LWFR_RULE_DIFFUSION)) {
        double rate = control->rate;
        LWFR_TRY(lwfr_diffusion_advance(solver, 0, error));
        /* That also held the waves of the boundaries. */
        control->rate = fmax(control->rate, rate);
    }
    return LWFR_OK;
}

LwfrStatus lwfr_solver_step(LwfrSolver *solver, double until, LwfrError *error) {
    /* All ranks have the same tallies and the whole of each boundary, so they decide and fail
     * alike.
     */
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_STEP, .until = until});
    LwfrStepControl *control = &solver->control;
    double t = solver->step.t = solver->record.time;
    double remaining = until - t - control->time_error;
    solver->step.shock_mode = control->has_shock && allows_shock_mode(solver);
    solver->step.tvb_characteristic =
        solver->step.problem->scheme.tvb_characteristic && !control->tvb_conserved;
    Plan longest = plan_longest(solver);
    bool diffused = solver->diffuser == NULL;
    if (!diffused && longest.rule != LWFR_RULE_FIXED) {
        shorten(&longest, lwfr_diffusion_step_limit(solver, cfl_step(&solver->step, longest.rate)),
                LWFR_RULE_DIFFUSION);
    }
    double rejected = INFINITY;
    bool check_source = is_source_rule(solver->record.rule) || solver->step.problem->time.step > 0;
    for (;;) {
        Plan plan = longest;
        shorten(&plan, fmin(control->factor * plan.dt, rejected / 2), LWFR_RULE_REJECTION);
        if (remaining <= plan.dt * (1 + LANDING_SLACK)) {
            shorten(&plan, remaining * (1 + LANDING_SLACK), LWFR_RULE_OUTPUT);
            plan.dt = remaining;
            plan.lands = true;
        }
        LwfrStatus status = refine(solver, &plan, check_source, error);
        if (status != LWFR_OK) {
            return status;
        }
        if (!check_source && is_source_rule(plan.rule)) {
            check_source = true;
            continue;
        }
        if (!plan.lands && !(t + plan.dt > t)) {
            return lwfr_fail(error, LWFR_NO_ADMISSIBLE_STEP,
                             "at t = %.9g the step has shrunk to %.3g under the rule %s, which is "
                             "too short to advance the time",
                             t, plan.dt, lwfr_rule_name(plan.rule));
        }
        if (!diffused) {
            diffused = true;
            LWFR_TRY(diffuse_ahead(solver, plan.dt, &longest, error));
            if (longest.dt < plan.dt) {
                continue;
            }
            plan.rate = fmax(plan.rate, longest.rate);
        }
        LwfrTally tally = attempt(solver, plan.dt, isfinite(rejected));
        if (!check_source && tally.halvings > 0) {
            check_source = true;
            continue;
        }
        bool outrun = is_outrun(&solver->step, &plan, &tally);
        if (!tally.fault.found && !outrun) {
            accept(solver, &plan, until, &tally);
            return solver->diffuser != NULL ? catch_up(solver, &plan, error) : LWFR_OK;
        }
        solver->record.rejected_steps++;
        if (outrun) {
            shorten(&longest, plan.dt / 2, LWFR_RULE_CFL);
            continue;
        }
        rejected = plan.dt;
        control->factor /= 2;
        if (control->factor < ldexp(1, -LWFR_MAX_HALVINGS)) {
            return fail_step(solver, &tally, error);
        }
    }
}
