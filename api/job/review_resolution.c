/* Features of the data that fall between the solution points. */
#include <math.h>
#include <string.h>

#include "api/job/sections.h"
#include "solver/data/lattice.h"
#include "solver/data/miss.h"
#include "solver/data/quadrature.h"

/* Of the integral of the absolute value. */
static const double TOLERANCE = 0.02;

/* In operations: enough for some thirty cells with a jump in 2-D. */
static const double BUDGET = 4e6;

/* At which a source that changes is looked at. */
enum { TIMES = 5 };

/* Returns whether it warned. */
static bool review(const Field *field, const LwfrProblem *problem, const LwfrFormula *formulas,
                   bool initial, double t, double budget) {
    LwfrMiss miss;
    LwfrError error;
    field->mistakes->no_memory |= lwfr_miss_measure(problem, formulas, initial, t, budget, &miss,
                                                    &error) == LWFR_OUT_OF_MEMORY;
    for (int v = 0; miss.known && v < problem->equation.variable_count; v++) {
        if (fabs(miss.at_points[v] - miss.integral[v]) > TOLERANCE * miss.magnitude[v]) {
            field_warn(field,
                       "the mesh does not resolve %s: for %s, its integral is %.4g, but the "
                       "solution points hold %.4g. Use more cells, widen the feature, or put its "
                       "edges on the cells' faces.",
                       initial ? "the initial data" : "the source", problem->equation.conserved[v],
                       miss.integral[v], miss.at_points[v]);
            return true;
        }
    }
    return false;
}

static void review_terms(const Field *field, const Custom *custom, const LwfrProblem *problem) {
    LwfrFormula terms[LWFR_MAX_VARIABLES];
    LwfrInputs inputs = 0;
    for (int v = 0; v < problem->equation.variable_count; v++) {
        inputs |= lwfr_formula_inputs(problem->formulas, problem->source.terms[v]);
    }
    LwfrLattice lattice = lwfr_lattice_make(problem, 1);
    double place[LWFR_AXES];
    LwfrError error;
    lwfr_lattice_fluid_place(&lattice, 0, place);
    memcpy(terms, problem->source.terms, sizeof terms);
    if (!(inputs & LWFR_USES_SPACE) ||
        freeze_state(problem, custom, place, terms, &error) != LWFR_OK) {
        return;
    }
    int times = inputs & LWFR_USES_TIME ? TIMES : 1;
    bool warned = false;
    for (int n = 0; !warned && n < times; n++) {
        warned = review(field, problem, terms, false,
                        lwfr_time_at(&problem->time, n * (M_SQRT1_2 / 3)), BUDGET / times);
    }
}

void review_resolution(const Field *root, const Custom *custom, const LwfrProblem *problem) {
    Field initial = field_member(root, "initial");
    Field source = field_member(root, "source");
    Field terms = field_member(&source, "terms");
    bool is_averaged =
        problem->scheme.limiter == LWFR_LIMITER_SHARP && lwfr_problem_averages_data(problem);
    if (problem->from == NULL && !is_averaged) {
        review(&initial, problem, problem->initial, true, problem->time.start, BUDGET);
    }
    review_terms(&terms, custom, problem);
}
