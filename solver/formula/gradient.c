#include "solver/formula/gradient.h"

#include <stdlib.h>

#include "solver/formula/graph.h"
#include "solver/formula/substitute.h"
#include "solver/try.h"

LwfrStatus lwfr_gradient_next(const LwfrFormulas *formulas, LwfrFormula formula,
                              LwfrGradient *gradient, LwfrError *error) {
    LwfrFormula at = gradient->node + 1;
    *gradient = (LwfrGradient){0};
    if (!(lwfr_formula_inputs(formulas, formula) & LWFR_USES_GRADIENT)) {
        return LWFR_OK;
    }
    bool *reached = lwfr_graph_reach(formulas, &formula, 1, NULL, 0);
    if (reached == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    for (; at <= formula && gradient->node == LWFR_NO_FORMULA; at++) {
        const LwfrNode *node = &formulas->nodes[at];
        if (reached[at] && lwfr_operation_is_gradient(node->op)) {
            *gradient = (LwfrGradient){at, node->operands[0], (int)node->op - OP_GRADIENT_X};
        }
    }
    free(reached);
    return LWFR_OK;
}

LwfrStatus lwfr_gradient_derive(LwfrFormulas *formulas, LwfrGradient gradient, LwfrFormula *formula,
                                LwfrError *error) {
    LwfrFormula slope = LWFR_NO_FORMULA;
    LWFR_TRY(
        lwfr_formula_derive(formulas, gradient.of, LWFR_INPUT_X + gradient.axis, &slope, error));
    return lwfr_formula_replace(formulas, gradient.node, slope, formula, error);
}

LwfrStatus lwfr_gradients_derive(LwfrFormulas *formulas, LwfrFormula *formula, LwfrError *error) {
    for (LwfrGradient gradient = {0};;) {
        LWFR_TRY(lwfr_gradient_next(formulas, *formula, &gradient, error));
        if (gradient.node == LWFR_NO_FORMULA) {
            return LWFR_OK;
        }
        if (!(lwfr_formula_inputs(formulas, gradient.of) & LWFR_USES_STATE)) {
            LWFR_TRY(lwfr_gradient_derive(formulas, gradient, formula, error));
        }
    }
}

/* The two parts of a node: its rest, and the gradient's factor. */
typedef struct {
    bool uses_gradient;
    LwfrFormula parts[2];
} Split;

/* Whether the node is linear in those of its operands that use the gradient. */
static bool is_linear(LwfrOp op, const Split *operands) {
    switch (op) {
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_NEGATE:
        return true;
    case OP_MULTIPLY:
        return !operands[0].uses_gradient || !operands[1].uses_gradient;
    case OP_DIVIDE:
        return !operands[1].uses_gradient;
    case OP_SELECT:
        return !operands[0].uses_gradient;
    default:
        return false;
    }
}

static LwfrFormula build_part(LwfrFormulas *formulas, LwfrNode node, const Split *operands,
                              int part, LwfrFormula zero) {
    if (node.op == OP_NEGATE) {
        return operands[0].parts[part] == zero
                   ? zero
                   : lwfr_graph_unary(formulas, OP_NEGATE, operands[0].parts[part]);
    }
    if (node.op == OP_SELECT) {
        return lwfr_graph_select(formulas, node.operands[0], operands[1].parts[part],
                                 operands[2].parts[part]);
    }
    if (node.op == OP_ADD || node.op == OP_SUBTRACT) {
        return lwfr_graph_binary(formulas, node.op, operands[0].parts[part],
                                 operands[1].parts[part]);
    }
    int varying = operands[1].uses_gradient;
    node.operands[varying] = operands[varying].parts[part];
    return node.operands[varying] == zero
               ? zero
               : lwfr_graph_binary(formulas, node.op, node.operands[0], node.operands[1]);
}

LwfrStatus lwfr_gradient_split(LwfrFormulas *formulas, LwfrGradient gradient, LwfrFormula formula,
                               LwfrFormula *rest, LwfrFormula *factor, LwfrError *error) {
    LwfrFormula zero = lwfr_graph_constant(formulas, 0);
    LwfrFormula one = lwfr_graph_constant(formulas, 1);
    bool *reached = lwfr_graph_reach(formulas, &formula, 1, NULL, 0);
    Split *splits = calloc((size_t)formula + 1, sizeof *splits);
    LwfrStatus status =
        reached != NULL && splits != NULL ? LWFR_OK : lwfr_graph_out_of_memory(error);
    bool linear = reached != NULL && splits != NULL;
    for (LwfrFormula at = LWFR_NO_FORMULA + 1; status == LWFR_OK && linear && at <= formula; at++) {
        LwfrNode node = formulas->nodes[at];
        Split operands[] = {splits[node.operands[0]], splits[node.operands[1]],
                            splits[node.operands[2]]};
        splits[at] = at == gradient.node ? (Split){true, {zero, one}} : (Split){false, {at, zero}};
        if (reached[at] &&
            (operands[0].uses_gradient || operands[1].uses_gradient || operands[2].uses_gradient)) {
            splits[at].uses_gradient = true;
            linear = is_linear(node.op, operands);
            for (int part = 0; status == LWFR_OK && linear && part < 2; part++) {
                splits[at].parts[part] = build_part(formulas, node, operands, part, zero);
                status = lwfr_graph_check(formulas, splits[at].parts[part], error);
            }
        }
    }
    *factor = LWFR_NO_FORMULA;
    if (status == LWFR_OK && linear &&
        !(lwfr_formula_inputs(formulas, splits[formula].parts[1]) & LWFR_USES_GRADIENT)) {
        *rest = splits[formula].parts[0];
        *factor = splits[formula].parts[1];
    }
    free(reached);
    free(splits);
    return status;
}
