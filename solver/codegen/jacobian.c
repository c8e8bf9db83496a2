#include "solver/codegen/jacobian.h"

#include <string.h>

#include "solver/formula/graph.h"
#include "solver/formula/substitute.h"
#include "solver/try.h"

static LwfrFormula conserved(int v) {
    return lwfr_formula_input(LWFR_INPUT_CONSERVED + v);
}

static LwfrFormula times(LwfrFormulas *formulas, double factor, LwfrFormula formula) {
    return lwfr_graph_binary(formulas, OP_MULTIPLY, lwfr_graph_constant(formulas, factor), formula);
}

static bool is_zero(const LwfrFormulas *formulas, LwfrFormula formula) {
    double value = 1;
    return formula == LWFR_NO_FORMULA ||
           (lwfr_graph_is_literal(formulas, formula, &value) && value == 0);
}

/* m_i v_j, for components that count from 1. */
static LwfrFormula ram_pressure(LwfrFormulas *formulas, const LwfrFormula *primitive, int i,
                                int j) {
    return lwfr_graph_binary(formulas, OP_MULTIPLY, conserved(i), primitive[j]);
}

/* Those of a built-in gas: rho, the velocities, and then p or each p_ij in the place of its energy.
 */
static LwfrStatus write_primitives(const LwfrProblem *problem, LwfrFormula *primitive,
                                   LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    LwfrFormulas *formulas = problem->formulas;
    LwfrFormula motion = lwfr_graph_constant(formulas, 0);
    primitive[0] = conserved(0);
    for (int i = 1; i <= equation->components; i++) {
        primitive[i] = lwfr_graph_binary(formulas, OP_DIVIDE, conserved(i), conserved(0));
        motion =
            lwfr_graph_binary(formulas, OP_ADD, motion, ram_pressure(formulas, primitive, i, i));
    }
    for (int v = equation->components + 1; v < equation->variable_count; v++) {
        const char *name = equation->primitive[v];
        bool is_scalar = strcmp(name, "p") == 0;
        primitive[v] = lwfr_graph_binary(
            formulas, OP_SUBTRACT, times(formulas, 2, conserved(v)),
            is_scalar ? motion : ram_pressure(formulas, primitive, name[1] - '0', name[2] - '0'));
        if (is_scalar) {
            LwfrFormula factor =
                lwfr_graph_parameter(formulas, (equation->constants[0].value - 1) / 2);
            primitive[v] = lwfr_graph_binary(formulas, OP_MULTIPLY, factor, primitive[v]);
        }
        LWFR_TRY(lwfr_graph_check(formulas, primitive[v], error));
    }
    return LWFR_OK;
}

/* The force is linear in the state, so each variable's part shows on its own. */
static LwfrStatus add_force(const LwfrProblem *problem, int axis, LwfrFormula slope,
                            LwfrFormula *terms, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    LwfrFormulas *formulas = problem->formulas;
    for (int w = 0; w < equation->variable_count; w++) {
        double unit[LWFR_MAX_VARIABLES] = {0};
        double force[LWFR_MAX_VARIABLES] = {0};
        unit[w] = 1;
        equation->add_force(equation, unit, axis, 1, force);
        for (int v = 0; v < equation->variable_count; v++) {
            if (force[v] != 0) {
                LwfrFormula part = lwfr_graph_binary(formulas, OP_MULTIPLY, slope,
                                                     times(formulas, force[v], conserved(w)));
                terms[v] = terms[v] == LWFR_NO_FORMULA
                               ? part
                               : lwfr_graph_binary(formulas, OP_ADD, terms[v], part);
                LWFR_TRY(lwfr_graph_check(formulas, terms[v], error));
            }
        }
    }
    return LWFR_OK;
}

static LwfrStatus gather_terms(const LwfrProblem *problem, const LwfrCoefficients *coefficients,
                               LwfrFormula *terms, LwfrError *error) {
    memcpy(terms, problem->source.terms, sizeof problem->source.terms);
    if (problem->equation.typed) {
        return LWFR_OK;
    }
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    LWFR_TRY(write_primitives(problem, images + LWFR_INPUT_PRIMITIVE, error));
    LWFR_TRY(lwfr_formula_substitute(problem->formulas, images, terms, LWFR_MAX_VARIABLES, error));
    for (int axis = 0; coefficients->has_force && axis < problem->dimensions; axis++) {
        if (!is_zero(problem->formulas, coefficients->formulas[axis])) {
            LWFR_TRY(add_force(problem, axis, coefficients->formulas[axis], terms, error));
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_jacobian_derive(const LwfrProblem *problem, LwfrJacobian *jacobian,
                                LwfrError *error) {
    LwfrFormula terms[LWFR_MAX_VARIABLES];
    *jacobian = (LwfrJacobian){0};
    LWFR_TRY(lwfr_source_coefficients(problem, &jacobian->coefficients, error));
    LWFR_TRY(gather_terms(problem, &jacobian->coefficients, terms, error));
    for (int v = 0; v < problem->equation.variable_count; v++) {
        if (!is_zero(problem->formulas, terms[v])) {
            jacobian->variables[jacobian->count] = v;
            jacobian->terms[jacobian->count++] = terms[v];
        }
    }
    for (int i = 0; i < jacobian->count; i++) {
        for (int j = 0; j < jacobian->count; j++) {
            LwfrFormula *slope = &jacobian->slopes[i][j];
            LWFR_TRY(lwfr_formula_derive(problem->formulas, jacobian->terms[i],
                                         LWFR_INPUT_CONSERVED + jacobian->variables[j], slope,
                                         error));
            jacobian->pattern[i] |= (uint64_t)(i == j || !is_zero(problem->formulas, *slope)) << j;
        }
    }
    return LWFR_OK;
}
