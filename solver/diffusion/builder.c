#include "solver/diffusion/builder.h"

#include <string.h>

#include "solver/equation/law.h"
#include "solver/formula/graph.h"
#include "solver/formula/substitute.h"

LwfrStatus lwfr_builder_status(const LwfrBuilder *builder, LwfrError *error) {
    if (builder->failure.status != LWFR_OK) {
        *error = builder->failure;
    }
    return builder->failure.status;
}

LwfrFormula lwfr_build_checked(LwfrBuilder *builder, LwfrFormula built) {
    if (builder->failure.status == LWFR_OK) {
        lwfr_graph_check(builder->problem->formulas, built, &builder->failure);
    }
    return built != LWFR_NO_FORMULA ? built : builder->zero;
}

LwfrFormula lwfr_build_number(LwfrBuilder *builder, double value) {
    return lwfr_build_checked(builder, lwfr_graph_constant(builder->problem->formulas, value));
}

static LwfrFormula binary(LwfrBuilder *builder, LwfrOp op, LwfrFormula a, LwfrFormula b) {
    return lwfr_build_checked(builder, lwfr_graph_binary(builder->problem->formulas, op, a, b));
}

LwfrFormula lwfr_build_sum(LwfrBuilder *builder, LwfrFormula a, LwfrFormula b) {
    return a == builder->zero ? b : b == builder->zero ? a : binary(builder, OP_ADD, a, b);
}

LwfrFormula lwfr_build_product(LwfrBuilder *builder, LwfrFormula a, LwfrFormula b) {
    return a == builder->zero || b == builder->zero ? builder->zero
                                                    : binary(builder, OP_MULTIPLY, a, b);
}

LwfrFormula lwfr_build_scaled(LwfrBuilder *builder, double factor, LwfrFormula a) {
    return lwfr_build_product(builder, lwfr_build_number(builder, factor), a);
}

LwfrFormula lwfr_build_difference(LwfrBuilder *builder, LwfrFormula a, LwfrFormula b) {
    return lwfr_build_sum(builder, a, lwfr_build_scaled(builder, -1, b));
}

LwfrFormula lwfr_build_quotient(LwfrBuilder *builder, LwfrFormula a, LwfrFormula b) {
    return lwfr_build_product(builder, a, binary(builder, OP_DIVIDE, builder->one, b));
}

static LwfrFormula parameter(LwfrBuilder *builder, double value) {
    return lwfr_build_checked(builder, lwfr_graph_parameter(builder->problem->formulas, value));
}

static LwfrFormula gamma_less_one(LwfrBuilder *builder) {
    return parameter(builder, builder->problem->equation.constants[0].value - 1);
}

/* Twice the kinetic part of a gas's energy: all of Euler's, or Ten Moment's component ij. */
static LwfrFormula kinetic(LwfrBuilder *builder, const LwfrFormula *u, const LwfrFormula *w, int i,
                           int j) {
    if (!builder->is_euler) {
        return lwfr_build_product(builder, u[LWFR_MOMENTUM + i], w[LWFR_MOMENTUM + j]);
    }
    LwfrFormula sum = builder->zero;
    for (int v = LWFR_MOMENTUM; v < builder->energy; v++) {
        sum = lwfr_build_sum(builder, sum, lwfr_build_product(builder, u[v], w[v]));
    }
    return sum;
}

/* Fills in either list from the other. */
static void convert_gas(LwfrBuilder *builder, bool to_primitive, LwfrFormula *u, LwfrFormula *w) {
    LwfrFormula density = to_primitive ? u[LWFR_DENSITY] : w[LWFR_DENSITY];
    u[LWFR_DENSITY] = w[LWFR_DENSITY] = density;
    for (int v = LWFR_MOMENTUM; v < builder->energy; v++) {
        if (to_primitive) {
            w[v] = lwfr_build_quotient(builder, u[v], density);
        } else {
            u[v] = lwfr_build_product(builder, w[v], density);
        }
    }
    LwfrFormula factor =
        builder->is_euler ? gamma_less_one(builder) : lwfr_build_number(builder, 2);
    for (int j = 0; j < (builder->is_euler ? 1 : builder->problem->equation.components); j++) {
        for (int i = 0; i <= j; i++) {
            int v = lwfr_tensor_variable(builder, i, j);
            LwfrFormula moving = lwfr_build_scaled(builder, 0.5, kinetic(builder, u, w, i, j));
            if (to_primitive) {
                w[v] = lwfr_build_product(builder, factor,
                                          lwfr_build_difference(builder, u[v], moving));
            } else {
                u[v] = lwfr_build_sum(builder, moving, lwfr_build_quotient(builder, w[v], factor));
            }
        }
    }
}

LwfrBuilder lwfr_builder_make(const LwfrProblem *problem) {
    const LwfrEquation *equation = &problem->equation;
    LwfrBuilder builder = {.problem = problem};
    builder.zero = lwfr_build_number(&builder, 0);
    builder.one = lwfr_build_number(&builder, 1);
    if (equation->law != NULL) {
        memcpy(builder.primitive, equation->law->spec.primitive, sizeof builder.primitive);
        return builder;
    }
    LwfrFormula conserved[LWFR_MAX_VARIABLES];
    for (int v = 0; v < LWFR_MAX_VARIABLES; v++) {
        conserved[v] = lwfr_formula_input(LWFR_INPUT_CONSERVED + v);
    }
    builder.energy = LWFR_MOMENTUM + equation->components;
    builder.is_euler = equation->variable_count == builder.energy + 1;
    convert_gas(&builder, true, conserved, builder.primitive);
    return builder;
}

/* Puts values[variable] in the place of the inputs from `first` on. */
static void substitute(LwfrBuilder *builder, int first, const LwfrFormula *values,
                       LwfrFormula *list, size_t count) {
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    memcpy(images + first, values,
           (size_t)builder->problem->equation.variable_count * sizeof *values);
    lwfr_formula_substitute(builder->problem->formulas, images, list, count, &builder->failure);
}

LwfrFormula lwfr_build_import(LwfrBuilder *builder, LwfrFormula formula) {
    double value = 0;
    if (formula == LWFR_NO_FORMULA) {
        return builder->zero;
    }
    if (lwfr_graph_is_literal(builder->problem->formulas, formula, &value)) {
        return parameter(builder, value);
    }
    substitute(builder, LWFR_INPUT_PRIMITIVE, builder->primitive, &formula, 1);
    return formula;
}

void lwfr_build_conserved(LwfrBuilder *builder, const LwfrFormula *primitive,
                          LwfrFormula *conserved) {
    const LwfrEquation *equation = &builder->problem->equation;
    size_t count = (size_t)equation->variable_count;
    if (equation->law != NULL) {
        memcpy(conserved, equation->law->spec.conserved, count * sizeof *conserved);
        substitute(builder, LWFR_INPUT_CONSERVED, primitive, conserved, count);
    } else {
        LwfrFormula copy[LWFR_MAX_VARIABLES] = {0};
        memcpy(copy, primitive, count * sizeof *copy);
        convert_gas(builder, false, conserved, copy);
    }
}
