/* Each pair of diagonal pressures exchanges one number, which one gains and the other loses. The
 * form p_ii - trace/n would change the energy by rounding errors times the rate. */
#include "api/job/collisions.h"

#include <string.h>

#include "solver/formula/graph.h"

/* The place of p_ij and E_ij among the variables, for i <= j. */
static int tensor_index(const LwfrEquation *equation, int i, int j) {
    return 1 + equation->components + j * (j + 1) / 2 + i;
}

static LwfrFormula pressure(const LwfrEquation *equation, int i, int j) {
    return lwfr_formula_input(LWFR_INPUT_PRIMITIVE + tensor_index(equation, i, j));
}

/* Adds factor * rate * excess to the term of E_ij. */
static void add_term(const Field *field, LwfrProblem *problem, int i, int j, double factor,
                     LwfrFormula rate, LwfrFormula excess) {
    LwfrFormulas *formulas = problem->formulas;
    LwfrFormula *term = &problem->source.terms[tensor_index(&problem->equation, i, j)];
    LwfrFormula scaled =
        lwfr_graph_binary(formulas, OP_MULTIPLY, lwfr_graph_constant(formulas, factor), rate);
    LwfrFormula part = lwfr_graph_binary(formulas, OP_MULTIPLY, scaled, excess);
    LwfrError error;
    *term = *term == LWFR_NO_FORMULA ? part : lwfr_graph_binary(formulas, OP_ADD, *term, part);
    if (lwfr_graph_check(formulas, *term, &error) != LWFR_OK) {
        field_report(field, &error);
    }
}

static void add_terms(const Field *field, LwfrProblem *problem, LwfrFormula rate) {
    const LwfrEquation *equation = &problem->equation;
    int count = equation->components;
    for (int j = 1; j < count; j++) {
        for (int i = 0; i < j; i++) {
            LwfrFormula excess = lwfr_graph_binary(
                problem->formulas, OP_SUBTRACT, pressure(equation, i, i), pressure(equation, j, j));
            add_term(field, problem, i, i, -0.5 / count, rate, excess);
            add_term(field, problem, j, j, 0.5 / count, rate, excess);
            add_term(field, problem, i, j, -0.5, rate, pressure(equation, i, j));
        }
    }
}

/* In a sphere p22 is both tangential pressures, and there is no shear. */
static void add_spherical_terms(const Field *field, LwfrProblem *problem, LwfrFormula rate) {
    const LwfrEquation *equation = &problem->equation;
    LwfrFormula excess = lwfr_graph_binary(problem->formulas, OP_SUBTRACT, pressure(equation, 0, 0),
                                           pressure(equation, 1, 1));
    for (int i = 0; i < equation->components; i++) {
        add_term(field, problem, i, i, i == 0 ? -1. / 3 : 1. / 6, rate, excess);
    }
}

void collisions_read(Names *names, const Field *field, LwfrProblem *problem) {
    if (problem->equation.variable_count == 0) {
        return;
    }
    if (strcmp(problem->equation.name, "ten_moment") != 0) {
        field_refuse(
            field, "collisions relax the pressure tensor of \"ten_moment\"; for \"two_fluid\" set "
                   "the equation's \"k0\", and for any other write them in \"terms\"");
        return;
    }
    LwfrFormula rate = names_formula(names, field, OF_STATE);
    double value = 0;
    if (lwfr_formula_is_constant(problem->formulas, rate, &value) && value < 0) {
        field_refuse(field, "the rate of collisions must be at least 0, not %g", value);
    } else if (rate != LWFR_NO_FORMULA) {
        (problem->geometry == LWFR_SPHERICAL ? add_spherical_terms : add_terms)(field, problem,
                                                                                rate);
    }
}
