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
    bool *reached = lwfr_graph_reach(formulas, roots, root_count, NULL, 0);
    if (reached == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    for (LwfrFormula formula = LWFR_NO_FORMULA + 1; formula < formulas->count; formula++) {
        *work += reached[formula] ? work_of(formulas->nodes[formula].op) : 0;
    }
    free(reached);
    return LWFR_OK;
}
