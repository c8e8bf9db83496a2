/* Finds the parts of formulas that can be computed ahead. */
#include <stdlib.h>

#include "solver/formula/graph.h"

/* Keeps `parts` in order of falling cost, dropping the cheapest when it is full. */
static void rank(const LwfrNode *nodes, LwfrFormula part, LwfrFormula *parts, size_t capacity,
                 size_t *count) {
    size_t place = *count;
    for (; place > 0 && nodes[parts[place - 1]].cost < nodes[part].cost; place--) {
        if (place < capacity) {
            parts[place] = parts[place - 1];
        }
    }
    if (place < capacity) {
        parts[place] = part;
    }
    *count += *count < capacity;
}

LwfrStatus lwfr_formula_hoist(const LwfrFormulas *formulas, const LwfrFormula *roots,
                              size_t root_count, LwfrInputs known, LwfrFormula *parts,
                              size_t capacity, size_t *count, LwfrError *error) {
    *count = 0;
    bool *reached = calloc((size_t)formulas->count, sizeof *reached);
    if (reached == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    for (size_t i = 0; i < root_count; i++) {
        reached[roots[i]] = true;
    }
    for (LwfrFormula formula = formulas->count - 1; formula > LWFR_NO_FORMULA; formula--) {
        const LwfrNode *node = &formulas->nodes[formula];
        if (!reached[formula] || node->op == OP_INPUT || !(node->inputs & LWFR_USES_SPACE)) {
            continue;
        }
        if (!(node->inputs & ~known)) {
            rank(formulas->nodes, formula, parts, capacity, count);
            continue;
        }
        for (int i = 0; i < LWFR_MAX_OPERANDS; i++) {
            reached[node->operands[i]] = true;
        }
    }
    free(reached);
    return LWFR_OK;
}
