#include "solver/formula/clamp.h"

#include <stdlib.h>

#include "solver/formula/graph.h"

static LwfrFormula rebuild(LwfrFormulas *formulas, LwfrNode node, const LwfrFormula *images) {
    const LwfrFormula *operands = node.operands;
    return lwfr_operation_has_table(node.op)
               ? lwfr_graph_table(formulas, node.op, node.data, images[operands[0]])
               : lwfr_graph_intern(formulas, node.op, images[operands[0]], images[operands[1]],
                                   images[operands[2]]);
}

LwfrStatus lwfr_formula_clamp(LwfrFormulas *formulas, int input, double limit, bool is_lower,
                              LwfrFormula *formula, LwfrError *error) {
    /* A node that the formula uses is its own image, until it is rebuilt. */
    LwfrFormula root = *formula;
    LwfrFormula *images = calloc((size_t)root + 1, sizeof *images);
    if (images == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    images[root] = root;
    for (LwfrFormula at = root; at > LWFR_NO_FORMULA; at--) {
        for (int i = 0; images[at] != LWFR_NO_FORMULA && i < LWFR_MAX_OPERANDS; i++) {
            images[formulas->nodes[at].operands[i]] = formulas->nodes[at].operands[i];
        }
    }
    LwfrStatus status = LWFR_OK;
    for (LwfrFormula at = LWFR_NO_FORMULA + 1; status == LWFR_OK && at <= root; at++) {
        LwfrNode node = formulas->nodes[at];
        if (images[at] != LWFR_NO_FORMULA && (node.inputs & LWFR_USES(input))) {
            images[at] = node.op == OP_INPUT
                             ? lwfr_graph_binary(formulas, is_lower ? OP_MAX : OP_MIN, at,
                                                 lwfr_graph_constant(formulas, limit))
                             : rebuild(formulas, node, images);
            status = lwfr_graph_check(formulas, images[at], error);
        }
    }
    *formula = images[root];
    free(images);
    return status;
}
