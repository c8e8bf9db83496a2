#include "solver/formula/work.h"

#include <stdlib.h>

#include "solver/formula/graph.h"

/* These take one point at a time, and a remainder loops over the bits of its quotient. */
enum { SPECIAL_FUNCTION_WORK = 200, REMAINDER_WORK = 2000 };

static int work_of(LwfrOp op) {
    if (op >= OP_MOD && op <= OP_REMAINDER) {
        return REMAINDER_WORK;
    }
    return op >= OP_TGAMMA && op <= OP_Y1 ? SPECIAL_FUNCTION_WORK : lwfr_operation_cost(op);
}

LwfrStatus lwfr_formula_add_work(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                 size_t root_count, double *work, LwfrError *error) {
    bool *reached = calloc((size_t)formulas->count, sizeof *reached);
    if (reached == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    for (size_t i = 0; i < root_count; i++) {
        reached[roots[i]] = true;
    }
    for (LwfrFormula formula = formulas->count - 1; formula > LWFR_NO_FORMULA; formula--) {
        if (!reached[formula]) {
            continue;
        }
        const LwfrNode *node = &formulas->nodes[formula];
        *work += work_of(node->op);
        for (int i = 0; i < LWFR_MAX_OPERANDS; i++) {
            reached[node->operands[i]] = true;
        }
    }
    free(reached);
    return LWFR_OK;
}
