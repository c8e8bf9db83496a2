#include "solver/run/warning.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "solver/data/source.h"

/* The step has collapsed when SHORT_STEPS in a row are FALL times shorter than the first
 * EARLY_STEPS, and STEPS_LEFT more of that length are still to come. One that is COLLAPSE times
 * shorter than those, or than the waves allow, counts for FALL of them. */
enum { FALL = 10, COLLAPSE = 100, SHORT_STEPS = 200, EARLY_STEPS = 10, STEPS_LEFT = 1000 };

/* Under an implicit source, the step starts short and takes this many to grow. */
enum { GROWING_STEPS = 73 };

/* By which a typed equation's variables, or a gas's mass, have grown beyond belief. */
static const double VARIABLE_GROWTH = 1e3;
static const double MASS_GROWTH = 100;

/* A source is worth taking implicitly once it has set this many steps. */
enum { STIFF_STEPS = 1000 };
#define STIFF_REMEDY "Set source.implicit to true to run at the step of the waves."

/* A front's speed is in doubt if its growth rate times the step of the waves exceeds this. */
static const double FRONT_GROWTH = 0.25;

/* NULL for the rules that users set themselves. */
static const char *const causes[LWFR_RULE_COUNT] = {
    [LWFR_RULE_CFL] = "the waves have become much faster, as they do where the density nearly "
                      "vanishes or the solution blows up",
    [LWFR_RULE_SOURCE_STIFFNESS] = "the source is stiff",
    [LWFR_RULE_SOURCE_ADMISSIBILITY] =
        "in a longer step the source would make the state unphysical",
    [LWFR_RULE_SOURCE_PULSE] = "the source changes quickly in time",
    [LWFR_RULE_REJECTION] = "longer steps made the state unphysical and were rejected",
};

static const char *check_fixed(LwfrWarnings *warnings, const LwfrProblem *problem,
                               const LwfrRecord *record) {
    char *message = warnings->messages[LWFR_WARNING_UNSTABLE_STEP];
    if (message[0] != '\0' || record->dt <= record->stable_dt) {
        return NULL;
    }
    snprintf(message, LWFR_MESSAGE_SIZE,
             "The fixed time step %g exceeds the stable one, %.3g at t = %g, so the result may be "
             "wrong. Lower time.step, or leave it out to have the step chosen for you.",
             problem->time.step, record->stable_dt, record->time - record->dt);
    return message;
}

static bool is_stiff_rule(LwfrRule rule) {
    return rule == LWFR_RULE_SOURCE_STIFFNESS || rule == LWFR_RULE_SOURCE_ADMISSIBILITY;
}

static const char *check_collapse(LwfrWarnings *warnings, const LwfrProblem *problem,
                                  const LwfrRecord *record) {
    int growing = problem->source.implicit ? GROWING_STEPS : 0;
    if (record->steps <= growing + EARLY_STEPS) {
        warnings->early_dt = MAX(warnings->early_dt, record->dt);
    }
    char *message = warnings->messages[LWFR_WARNING_COLLAPSED_STEP];
    if (message[0] != '\0' || causes[record->rule] == NULL || record->steps <= growing) {
        return NULL;
    }
    double allowed = MIN(record->cfl_dt, lwfr_time_span(&problem->time));
    double usual = MAX(warnings->early_dt, allowed);
    int weight = COLLAPSE * record->dt < usual ? FALL : FALL * record->dt < warnings->early_dt;
    /* A source may be stiff only in passing, as when a gas cools down to a floor. */
    weight = record->rule == LWFR_RULE_SOURCE_STIFFNESS ? MIN(weight, 1) : weight;
    warnings->short_steps = weight > 0 ? warnings->short_steps + weight : 0;
    double left = problem->time.end - record->time;
    if (warnings->short_steps < SHORT_STEPS || left < STEPS_LEFT * record->dt) {
        return NULL;
    }
    snprintf(message, LWFR_MESSAGE_SIZE,
             "The time step has collapsed to %.3g at t = %g, %.3g times shorter than %s, because "
             "%s (rule %s). At this length the run needs %.2g more steps.%s",
             record->dt, record->time, usual / record->dt,
             usual > allowed ? "at the start" : "the waves allow", causes[record->rule],
             lwfr_rule_name(record->rule), left / record->dt,
             is_stiff_rule(record->rule) ? " " STIFF_REMEDY : "");
    return message;
}

static const char *check_stiffness(LwfrWarnings *warnings, const LwfrProblem *problem,
                                   const LwfrRecord *record) {
    char *message = warnings->messages[LWFR_WARNING_STIFF_SOURCE];
    double allowed = MIN(record->cfl_dt, lwfr_time_span(&problem->time));
    if (message[0] != '\0' || warnings->messages[LWFR_WARNING_COLLAPSED_STEP][0] != '\0' ||
        !is_stiff_rule(record->rule) || record->steps_by_rule[record->rule] < STIFF_STEPS ||
        FALL * record->dt > allowed || problem->time.end - record->time < STEPS_LEFT * record->dt) {
        return NULL;
    }
    snprintf(message, LWFR_MESSAGE_SIZE,
             "The source is stiff: at t = %g it makes the step %.3g times shorter than the waves "
             "allow. " STIFF_REMEDY,
             record->time, allowed / record->dt);
    return message;
}

static const char *check_front(LwfrWarnings *warnings, const LwfrProblem *problem,
                               const LwfrRecord *record) {
    char *message = warnings->messages[LWFR_WARNING_FRONT];
    double growth = record->front_rate * record->cfl_dt;
    /* Without waves, no front moves. */
    if (message[0] != '\0' || !(growth > FRONT_GROWTH) ||
        record->cfl_dt > lwfr_time_span(&problem->time)) {
        return NULL;
    }
    snprintf(message, LWFR_MESSAGE_SIZE,
             "At t = %g a reaction front is not resolved: within it the source grows at a rate of "
             "%.3g, faster than the waves cross a cell's points. The front may run at the wrong "
             "speed, however short the step. Make the cells at least %.2g times smaller, or check "
             "that its speed stays the same on a finer mesh.",
             record->time, record->front_rate, growth / FRONT_GROWTH);
    return message;
}

const char *lwfr_warnings_check_step(LwfrWarnings *warnings, const LwfrProblem *problem,
                                     const LwfrRecord *record) {
    const char *message = problem->time.step > 0 ? check_fixed(warnings, problem, record)
                                                 : check_collapse(warnings, problem, record);
    message = message != NULL ? message : check_stiffness(warnings, problem, record);
    return message != NULL ? message : check_front(warnings, problem, record);
}

const char *lwfr_warnings_check_jumps(LwfrWarnings *warnings, const LwfrRecord *record) {
    char *message = warnings->messages[LWFR_WARNING_SONIC_JUMP];
    if (message[0] != '\0' || !record->is_sonic) {
        return NULL;
    }
    snprintf(message, LWFR_MESSAGE_SIZE,
             "At t = %g a wave runs one way on one side of a jump in the flux's coefficients, and "
             "the other way on the other. The equations need not fix the solution there, so the "
             "result may be wrong. Smooth the jump over a few cells, as with tanh.",
             record->time);
    return message;
}

/* Only an open side lets a gas gain mass. */
static double mass_growth(const LwfrProblem *problem, const double *initial_totals,
                          const double *final_totals) {
    for (int side = 0; side < 2 * problem->dimensions; side++) {
        for (int i = 0; i < problem->boundary[side].piece_count; i++) {
            if (problem->boundary[side].pieces[i].type == LWFR_BOUNDARY_STATE) {
                return 0;
            }
        }
    }
    return final_totals[0] / initial_totals[0];
}

/* An instability of the flow can make a few variables grow from a seed, so half of them must have.
 * Returns the one that did most, or -1. */
static int find_growth(const LwfrEquation *equation, const LwfrRange *ranges, double *growth) {
    int known = 0;
    int grown = 0;
    int most = -1;
    for (int v = 0; v < equation->variable_count; v++) {
        if (equation->scales.reach[v] > 0 &&
            strcmp(equation->primitive[v], equation->conserved[v]) == 0) {
            double ratio = fmax(-ranges[v].least, ranges[v].greatest) / equation->scales.reach[v];
            known++;
            grown += ratio > VARIABLE_GROWTH;
            most = ratio > *growth ? v : most;
            *growth = fmax(*growth, ratio);
        }
    }
    return grown > 0 && 2 * grown >= known ? most : -1;
}

const char *lwfr_warnings_check_growth(LwfrWarnings *warnings, const LwfrProblem *problem,
                                       const LwfrRange *ranges, const double *initial_totals,
                                       const double *final_totals) {
    const LwfrEquation *equation = &problem->equation;
    char *message = warnings->messages[LWFR_WARNING_GROWTH];
    double growth = equation->typed ? 0 : mass_growth(problem, initial_totals, final_totals);
    int variable = equation->typed        ? find_growth(equation, ranges, &growth)
                   : growth > MASS_GROWTH ? 0
                                          : -1;
    if (variable < 0 || lwfr_problem_has_source(problem)) {
        return NULL;
    }
    snprintf(message, LWFR_MESSAGE_SIZE,
             "The solution has grown with no source to drive it: %s is %.2g times what the data "
             "hold. Unless the equations call for that, the run is unstable and the result is "
             "wrong. Check the signs of the fluxes, that the speed bounds every wave, and that "
             "flow enters only where a state is given.",
             equation->conserved[variable], growth);
    return message;
}

const char *lwfr_warnings_check_errors(LwfrWarnings *warnings, const LwfrProblem *problem,
                                       const LwfrNorms *norms) {
    char *message = warnings->messages[LWFR_WARNING_UNKNOWN_ERROR];
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    for (int q = 0; q < quantities.count; q++) {
        if (quantities.exact[q] != LWFR_NO_FORMULA && isnan(norms[q].l1)) {
            snprintf(message, LWFR_MESSAGE_SIZE,
                     "The error of %s is unknown, because it is not finite everywhere. Check that "
                     "its exact formula holds on the whole domain at the final time.",
                     quantities.names[q]);
            return message;
        }
    }
    return NULL;
}

const char *lwfr_warnings_check_ranges(LwfrWarnings *warnings, const LwfrProblem *problem,
                                       const LwfrRange *ranges, const double *integrals) {
    char *message = warnings->messages[LWFR_WARNING_UNKNOWN_OUTPUT];
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    for (int q = 0; q < quantities.count; q++) {
        if (ranges[q].has_gaps) {
            snprintf(message, LWFR_MESSAGE_SIZE,
                     "The output %s is not finite everywhere. The frames hold NaN there, and its "
                     "range leaves those points out.",
                     quantities.names[q]);
            return message;
        }
    }
    for (int i = 0; i < problem->output.integrals->count; i++) {
        if (isnan(integrals[i])) {
            snprintf(message, LWFR_MESSAGE_SIZE,
                     "The integral %s is unknown, because its formula is not finite everywhere. "
                     "Guard it, as in a > 0 ? log(a) : 0.",
                     problem->output.integrals->names[i]);
            return message;
        }
    }
    return NULL;
}
