/* Steady states, and forces that need one. */
#include "api/job/sections.h"
#include "solver/data/balance.h"
#include "solver/data/source.h"
#include "solver/data/states.h"
#include "solver/diffusion/steady.h"

static bool has_piece(const LwfrBoundary *side, LwfrBoundaryType type, bool uses_inside) {
    bool found = false;
    for (int i = 0; i < side->piece_count; i++) {
        found |= side->pieces[i].type == type && side->pieces[i].uses_inside == uses_inside;
    }
    return found;
}

/* Why the scheme cannot keep a steady state in this job, or NULL. */
static const char *objection(const LwfrProblem *problem) {
    const LwfrLaw *law = problem->equation.law;
    if (law != NULL && law->spec.has_bed) {
        return "over a bed the scheme keeps every lake at rest by itself; remove \"steady\"";
    }
    if (problem->has_jumps || (lwfr_gradient_inputs(problem) & LWFR_USES_SPACE)) {
        return "it cannot go with coefficients that jump, nor with the gradient of a quantity that "
               "depends on the place; remove \"steady\"";
    }
    if (problem->scheme.limiter == LWFR_LIMITER_TVB) {
        return "the limiter \"tvb\" would flatten it; use \"sharp\"";
    }
    for (int side = 0; side < 2 * problem->dimensions; side++) {
        if (has_piece(&problem->boundary[side], LWFR_BOUNDARY_STATE, true)) {
            return "it cannot go with a boundary state that uses the inside; make that side "
                   "\"outflow\", beyond which the steady state stands";
        }
    }
    return NULL;
}

static void review_steady(const Field *field, const LwfrProblem *problem) {
    LwfrDiffusiveForces diffusive = {0};
    LwfrImbalance found;
    LwfrError error;
    if (objection(problem) != NULL) {
        field_refuse(field, "%s", objection(problem));
    } else if (lwfr_states_try(problem, problem->steady, "the steady state", &error) != LWFR_OK ||
               lwfr_diffusion_of_steady(problem, &diffusive, &error) != LWFR_OK ||
               lwfr_balance_check(problem, &diffusive, &found, &error) != LWFR_OK) {
        field_report(field, &error);
    } else if (found.found) {
        field_warn(field,
                   "this state is not in balance: at %s, the flux of %s changes by %.3g against a "
                   "source of %.3g. The scheme keeps it all the same, so the result is wrong by "
                   "that force. Correct the state or the source, or remove \"steady\".",
                   lwfr_place_name(problem, found.place, problem->time.start).text,
                   problem->equation.conserved[found.variable], found.flux, found.source);
    }
}

static void review_open_side(const Field *boundary, const LwfrProblem *problem, LwfrSide side) {
    Field field = section_boundary_side(boundary, side);
    LwfrImbalance found;
    LwfrError error;
    LwfrStatus status = lwfr_balance_at_side(problem, side, &found, &error);
    boundary->mistakes->no_memory |= status == LWFR_OUT_OF_MEMORY;
    if (status == LWFR_OK && found.found) {
        field_warn(&field,
                   "a force acts across this open side at %s, and nothing beyond it holds the "
                   "fluid, which can pour in or out without end. If the fluid should rest, give "
                   "that state as \"steady\"; or else make the side a \"state\" or a \"wall\".",
                   lwfr_place_name(problem, found.place, problem->time.start).text);
    }
}

void review_balance(const Field *root, const LwfrProblem *problem) {
    const LwfrLaw *law = problem->equation.law;
    Field steady = field_member(root, "steady");
    Field boundary = field_member(root, "boundary");
    Field scheme = field_member(root, "scheme");
    Field limiter = field_member(&scheme, "limiter");
    if (law != NULL && law->spec.has_bed && problem->scheme.limiter == LWFR_LIMITER_TVB) {
        field_refuse(
            &limiter,
            "\"tvb\" would flatten the depth over a bed, and stir a lake at rest; use \"sharp\"");
    }
    if (problem->has_steady) {
        review_steady(&steady, problem);
        return;
    }
    for (int side = 0; lwfr_problem_has_source(problem) && side < 2 * problem->dimensions; side++) {
        if (has_piece(&problem->boundary[side], LWFR_BOUNDARY_OUTFLOW, false)) {
            review_open_side(&boundary, problem, (LwfrSide)side);
        }
    }
}
