/* Symbolic derivatives, by the chain rule over the partial derivatives that each operation lists.
 */
#include <stdlib.h>

#include "solver/formula/graph.h"

typedef struct {
    LwfrFormulas *formulas;
    LwfrFormula input, zero;
    /* The derivative of each node that is needed and depends on the input; else LWFR_NO_FORMULA. */
    LwfrFormula *derivatives;
    LwfrFormula current;
} Derivation;

static LwfrStatus resolve_in_partial(void *context, const char *name, LwfrFormula *formula,
                                     LwfrError *error) {
    const Derivation *derivation = context;
    const LwfrNode *node = &derivation->formulas->nodes[derivation->current];
    (void)error;
    *formula = name[0] == 'f' ? derivation->current : node->operands[name[0] == 'b'];
    return LWFR_OK;
}

static LwfrFormula derivative_of(const Derivation *derivation, LwfrFormula formula) {
    LwfrFormula derivative = derivation->derivatives[formula];
    return derivative != LWFR_NO_FORMULA ? derivative : derivation->zero;
}

static LwfrStatus apply_chain_rule(Derivation *derivation, LwfrNode node, LwfrFormula *sum,
                                   LwfrError *error) {
    LwfrFormulas *formulas = derivation->formulas;
    const LwfrOperation *operation = &lwfr_operations[node.op];
    const LwfrScope scope = {.resolve = resolve_in_partial, .context = derivation};
    *sum = derivation->zero;
    for (int i = 0; i < 2; i++) {
        LwfrFormula inner = derivative_of(derivation, node.operands[i]);
        if (inner == derivation->zero) {
            continue;
        }
        if (operation->partials[i] == NULL) {
            return lwfr_fail(error, LWFR_INVALID_INPUT, "the derivative of %s is not available",
                             operation->name);
        }
        LwfrFormula outer;
        LwfrStatus status =
            lwfr_formula_parse(formulas, operation->partials[i], &scope, &outer, error);
        if (status != LWFR_OK) {
            return status;
        }
        *sum = lwfr_graph_binary(formulas, OP_ADD, *sum,
                                 lwfr_graph_binary(formulas, OP_CHAIN, outer, inner));
    }
    return lwfr_graph_check(formulas, *sum, error);
}

/* A table is linear along each argument, so some slopes are zero: those that are not listed. */
static LwfrStatus derive_table(Derivation *derivation, LwfrNode node, LwfrFormula *sum,
                               LwfrError *error) {
    static const LwfrOp slopes[OP_COUNT][2] = {
        [OP_TABLE] = {OP_TABLE_SLOPE},
        [OP_TABLE2] = {OP_TABLE2_SLOPE_X, OP_TABLE2_SLOPE_Y},
        [OP_TABLE2_SLOPE_X] = {[1] = OP_TABLE2_SLOPE_XY},
        [OP_TABLE2_SLOPE_Y] = {[0] = OP_TABLE2_SLOPE_XY},
    };
    LwfrFormulas *formulas = derivation->formulas;
    *sum = derivation->zero;
    for (int i = 0; i < 2; i++) {
        LwfrOp op = slopes[node.op][i];
        if (lwfr_operation_has_table(op)) {
            LwfrFormula outer =
                lwfr_graph_table(formulas, op, node.data, node.operands[0], node.operands[1]);
            LwfrFormula inner = derivative_of(derivation, node.operands[i]);
            *sum = lwfr_graph_binary(formulas, OP_ADD, *sum,
                                     lwfr_graph_binary(formulas, OP_CHAIN, outer, inner));
        }
    }
    return lwfr_graph_check(formulas, *sum, error);
}

static LwfrStatus derive_current(Derivation *derivation, LwfrError *error) {
    LwfrFormulas *formulas = derivation->formulas;
    LwfrNode node = formulas->nodes[derivation->current];
    LwfrFormula *derivative = &derivation->derivatives[derivation->current];
    switch (node.op) {
    case OP_INPUT:
        return lwfr_formula_constant(formulas, derivation->current == derivation->input, derivative,
                                     error);
    case OP_SELECT:
        *derivative = lwfr_graph_select(formulas, node.operands[0],
                                        derivative_of(derivation, node.operands[1]),
                                        derivative_of(derivation, node.operands[2]));
        return lwfr_graph_check(formulas, *derivative, error);
    default:
        return (lwfr_operation_has_table(node.op) ? derive_table : apply_chain_rule)(
            derivation, node, derivative, error);
    }
}

/* Marks the nodes whose derivatives are needed, each with its own handle. */
static void mark_needed(const LwfrFormulas *formulas, LwfrFormula root, LwfrInputs input,
                        LwfrFormula *marks) {
    marks[root] = root;
    for (LwfrFormula formula = root; formula > LWFR_NO_FORMULA; formula--) {
        const LwfrNode *node = &formulas->nodes[formula];
        int first = node->op == OP_SELECT ? 1 : 0;
        for (int i = first; i < LWFR_MAX_OPERANDS && marks[formula] != LWFR_NO_FORMULA; i++) {
            LwfrFormula operand = node->operands[i];
            if (formulas->nodes[operand].inputs & input) {
                marks[operand] = operand;
            }
        }
    }
}

LwfrStatus lwfr_formula_derive(LwfrFormulas *formulas, LwfrFormula formula, int input,
                               LwfrFormula *derivative, LwfrError *error) {
    LwfrStatus status = lwfr_formula_constant(formulas, 0, derivative, error);
    if (status != LWFR_OK || !(lwfr_formula_inputs(formulas, formula) & LWFR_USES(input))) {
        return status;
    }
    Derivation derivation = {
        .formulas = formulas, .input = lwfr_formula_input(input), .zero = *derivative};
    derivation.derivatives = calloc((size_t)formula + 1, sizeof *derivation.derivatives);
    if (derivation.derivatives == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    mark_needed(formulas, formula, LWFR_USES(input), derivation.derivatives);
    while (status == LWFR_OK && ++derivation.current <= formula) {
        if (derivation.derivatives[derivation.current] != LWFR_NO_FORMULA) {
            status = derive_current(&derivation, error);
        }
    }
    *derivative = status == LWFR_OK ? derivation.derivatives[formula] : LWFR_NO_FORMULA;
    free(derivation.derivatives);
    return status;
}
