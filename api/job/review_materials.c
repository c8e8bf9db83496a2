/* Coefficients that jump with the place. */
#include <math.h>

#include "api/job/sections.h"
#include "solver/data/lattice.h"
#include "solver/formula/jump.h"

enum { MAX_PARTS = 64, SEAM_POINTS = 16 };

/* Of a wave speed. */
static const double LEAST_CONTRAST = 1e-6;

bool jumps_in_domain(const Field *field, const LwfrProblem *problem, LwfrFormula formula,
                     double t) {
    LwfrInterval box[LWFR_INPUT_T + 1] = {[LWFR_INPUT_T] = {t, t, false}};
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        box[axis] = (LwfrInterval){problem->axes[axis].lower, problem->axes[axis].upper, false};
    }
    bool jumps = false;
    LwfrError error;
    if (lwfr_formula_find_jump(problem->formulas, formula, box, &jumps, &error) != LWFR_OK) {
        field_report(field, &error);
    }
    return jumps;
}

/* Whether a part of the formulas that depends on no more than those inputs jumps. */
static bool parts_jump(const Field *field, const LwfrProblem *problem, const LwfrFormula *list,
                       int count, LwfrInputs known) {
    LwfrFormula parts[MAX_PARTS];
    size_t found = 0;
    LwfrError error;
    if (lwfr_formula_hoist(problem->formulas, list, (size_t)count, known, parts, MAX_PARTS, &found,
                           &error) != LWFR_OK) {
        field_report(field, &error);
    }
    bool jumps = false;
    for (size_t i = 0; !jumps && i < found; i++) {
        jumps = jumps_in_domain(field, problem, parts[i], lwfr_time_at(&problem->time, M_SQRT1_2));
    }
    return jumps;
}

static bool coefficients_jump(const Field *field, const LwfrProblem *problem, LwfrInputs known) {
    const LwfrLaw *law = problem->equation.law;
    bool jumps =
        (law == NULL || !law->spec.has_bed) &&
        parts_jump(field, problem, problem->products.quantities, problem->products.count, known);
    for (int axis = 0; law != NULL && (law->inputs & LWFR_USES_SPACE) && axis < problem->dimensions;
         axis++) {
        jumps |= parts_jump(field, problem, law->spec.flux[axis], law->spec.variable_count, known);
    }
    return jumps;
}

/* Whether the flux differs between the two ends of a periodic axis. */
static bool has_seam(const LwfrProblem *problem, int axis) {
    const LwfrEquation *equation = &problem->equation;
    LwfrLattice lattice = lwfr_lattice_on_side(problem, (LwfrSide)(2 * axis), SEAM_POINTS);
    double u[LWFR_MAX_VARIABLES];
    bool differs = false;
    for (int v = 0; v < equation->variable_count; v++) {
        u[v] = M_SQRT1_2 * equation->scales.size[v];
    }
    for (size_t i = 0; i < lattice.count; i++) {
        double place[LWFR_AXES];
        double flux[3][LWFR_MAX_VARIABLES];
        lwfr_lattice_place(&lattice, i, place);
        /* A third place gives a scale to a flux that vanishes at both ends. */
        for (int n = 0; n < 3; n++) {
            const LwfrAxis *along = &problem->axes[axis];
            place[axis] = along->lower + (n < 2 ? n : M_SQRT1_2) * (along->upper - along->lower);
            equation->flux(equation, u, place, problem->time.start, axis, flux[n]);
        }
        for (int v = 0; v < equation->variable_count; v++) {
            differs |= fabs(flux[1][v] - flux[0][v]) >
                       LEAST_CONTRAST * (fabs(flux[0][v]) + fabs(flux[2][v]) +
                                         LEAST_CONTRAST * u[v] / lwfr_time_span(&problem->time));
        }
    }
    return differs;
}

/* The numerical flux would wear such a variable down. */
static void review_fixed_variables(const Field *field, const LwfrProblem *problem) {
    const LwfrLawSpec *spec = &problem->equation.law->spec;
    for (int v = 0; !spec->has_primitives && v < spec->variable_count; v++) {
        bool moves = problem->source.terms[v] != LWFR_NO_FORMULA;
        for (int axis = 0; axis < problem->dimensions; axis++) {
            moves |= lwfr_formula_inputs(problem->formulas, spec->flux[axis][v]) != 0;
        }
        for (int j = 0; j < problem->products.count; j++) {
            moves |= problem->products.factors[j][v] != LWFR_NO_FORMULA;
        }
        if (!moves && spec->variable_count > 1 &&
            (lwfr_formula_inputs(problem->formulas, problem->initial[v]) & LWFR_USES_SPACE)) {
            field_warn(field,
                       "\"%s\" has no flux and no source, but the scheme will smear it like any "
                       "variable. If it is a bed or a material, make it a parameter of the place.",
                       problem->equation.conserved[v]);
        }
    }
}

void review_materials(const Field *root, LwfrProblem *problem) {
    const LwfrLaw *law = problem->equation.law;
    Field equation = field_member(root, "equation");
    Field source = field_member(root, "source");
    Field potential = field_member(&source, "potential");
    Field scheme = field_member(root, "scheme");
    Field limiter = field_member(&scheme, "limiter");
    problem->has_jumps = coefficients_jump(&equation, problem, LWFR_USES_SPACE);
    if (!problem->has_jumps &&
        coefficients_jump(&equation, problem, LWFR_USES_SPACE | LWFR_USES_TIME)) {
        field_warn(&equation,
                   "a coefficient jumps at a place that moves, which the scheme cannot follow, so "
                   "the result may be wrong. Smooth the jump over a few cells, as with tanh.");
    }
    for (int axis = 0; law != NULL && (law->inputs & LWFR_USES_SPACE) && axis < problem->dimensions;
         axis++) {
        problem->has_jumps |=
            problem->boundary[2 * (size_t)axis].pieces[0].type == LWFR_BOUNDARY_PERIODIC &&
            has_seam(problem, axis);
    }
    if (jumps_in_domain(&potential, problem, problem->source.potential,
                        lwfr_time_at(&problem->time, M_SQRT1_2))) {
        field_warn(&potential, "the potential has a step, which exerts no force here, as only its "
                               "slope does. Smooth the step over a few cells, as with tanh.");
    }
    if (law != NULL) {
        review_fixed_variables(&equation, problem);
    }
    if (problem->equation.scales.nonconvex_range > 0 &&
        problem->scheme.limiter != LWFR_LIMITER_SHARP) {
        field_warn(&limiter, "the flux is not convex, and under this limiter a shock can settle on "
                             "a solution that is not the physical one. Use the limiter \"sharp\".");
    }
}
