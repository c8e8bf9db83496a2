#include "solver/formula/substitute.h"

#include <stdlib.h>

#include "solver/formula/graph.h"

/* `rewritten` holds what the nodes below this one have become. */
static LwfrFormula rewrite(LwfrFormulas *formulas, LwfrFormula formula, const LwfrFormula *images,
                           const LwfrFormula *rewritten) {
    const LwfrNode *node = &formulas->nodes[formula];
    if (node->op == OP_INPUT && images[node->data] != LWFR_NO_FORMULA) {
        return images[node->data];
    }
    LwfrFormula operands[LWFR_MAX_OPERANDS];
    bool changed = false;
    for (int i = 0; i < LWFR_MAX_OPERANDS; i++) {
        operands[i] = rewritten[node->operands[i]];
        changed |= operands[i] != node->operands[i];
    }
    return changed ? lwfr_graph_rebuild(formulas, formula, operands) : formula;
}

static LwfrStatus rewrite_all(LwfrFormulas *formulas, const LwfrFormula *images, LwfrFormula part,
                              LwfrFormula image, LwfrFormula *list, size_t count,
                              LwfrError *error) {
    LwfrFormula end = formulas->count;
    bool *reached = lwfr_graph_reach(formulas, list, count, NULL, 0);
    LwfrFormula *rewritten = calloc((size_t)end, sizeof *rewritten);
    if (reached == NULL || rewritten == NULL) {
        free(reached);
        free(rewritten);
        return lwfr_graph_out_of_memory(error);
    }
    LwfrStatus status = LWFR_OK;
    for (LwfrFormula at = LWFR_NO_FORMULA + 1; status == LWFR_OK && at < end; at++) {
        if (reached[at]) {
            rewritten[at] = at == part ? image : rewrite(formulas, at, images, rewritten);
            status = lwfr_graph_check(formulas, rewritten[at], error);
        }
    }
    for (size_t i = 0; status == LWFR_OK && i < count; i++) {
        list[i] = rewritten[list[i]];
    }
    free(reached);
    free(rewritten);
    return status;
}

LwfrStatus lwfr_formula_substitute(LwfrFormulas *formulas,
                                   const LwfrFormula images[LWFR_INPUT_COUNT], LwfrFormula *list,
                                   size_t count, LwfrError *error) {
    return rewrite_all(formulas, images, LWFR_NO_FORMULA, LWFR_NO_FORMULA, list, count, error);
}

LwfrStatus lwfr_formula_replace(LwfrFormulas *formulas, LwfrFormula part, LwfrFormula image,
                                LwfrFormula *formula, LwfrError *error) {
    static const LwfrFormula none[LWFR_INPUT_COUNT];
    return rewrite_all(formulas, none, part, image, formula, 1, error);
}

LwfrStatus lwfr_formula_clamp(LwfrFormulas *formulas, int input, double limit, bool is_lower,
                              LwfrFormula *formula, LwfrError *error) {
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    images[input] =
        lwfr_graph_binary(formulas, is_lower ? OP_MAX : OP_MIN, lwfr_formula_input(input),
                          lwfr_graph_parameter(formulas, limit));
    LwfrStatus status = lwfr_graph_check(formulas, images[input], error);
    return status == LWFR_OK ? lwfr_formula_substitute(formulas, images, formula, 1, error)
                             : status;
}
