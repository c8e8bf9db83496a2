#include "solver/formula/structure.h"

#include <stdlib.h>

#include "solver/formula/graph.h"

LwfrStatus lwfr_formula_inputs_beside(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                      size_t root_count, const LwfrFormula *parts,
                                      size_t part_count, LwfrInputs *inputs, LwfrError *error) {
    bool *reached = lwfr_graph_reach(formulas, roots, root_count, parts, part_count);
    if (reached == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    *inputs = 0;
    for (int input = 0; input < LWFR_INPUT_COUNT; input++) {
        *inputs |= reached[lwfr_formula_input(input)] ? LWFR_USES(input) : 0;
    }
    free(reached);
    return LWFR_OK;
}

static bool is_linear(const LwfrFormulas *formulas, const LwfrNode *node, LwfrInputs inputs,
                      const bool *linear) {
    const LwfrFormula *operands = node->operands;
    bool first_is_factor = !(formulas->nodes[operands[0]].inputs & inputs);
    bool second_is_factor = !(formulas->nodes[operands[1]].inputs & inputs);
    switch (node->op) {
    case OP_CONSTANT:
        return node->value == 0;
    case OP_INPUT:
        return (node->inputs & inputs) != 0;
    case OP_NEGATE:
        return linear[operands[0]];
    case OP_ADD:
    case OP_SUBTRACT:
        return linear[operands[0]] && linear[operands[1]];
    case OP_MULTIPLY:
    case OP_CHAIN:
        return (linear[operands[0]] && second_is_factor) ||
               (first_is_factor && linear[operands[1]]);
    case OP_DIVIDE:
        return linear[operands[0]] && second_is_factor;
    case OP_SELECT:
        return first_is_factor && linear[operands[1]] && linear[operands[2]];
    default:
        return false;
    }
}

/* `each` starts with the nodes that count as linear themselves. It is freed, and may be NULL. */
static LwfrStatus find_linear(const LwfrFormulas *formulas, const LwfrFormula *roots,
                              size_t root_count, LwfrInputs inputs, bool affine, bool *each,
                              bool *linear, LwfrError *error) {
    if (each == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    for (LwfrFormula formula = LWFR_NO_FORMULA + 1; formula < formulas->count; formula++) {
        const LwfrNode *node = &formulas->nodes[formula];
        each[formula] |=
            (affine && !(node->inputs & inputs)) || is_linear(formulas, node, inputs, each);
    }
    *linear = true;
    for (size_t i = 0; i < root_count; i++) {
        *linear &= each[roots[i]] || roots[i] == LWFR_NO_FORMULA;
    }
    free(each);
    return LWFR_OK;
}

LwfrStatus lwfr_formula_are_linear(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                   size_t root_count, LwfrInputs inputs, bool affine, bool *linear,
                                   LwfrError *error) {
    bool *each = calloc((size_t)formulas->count, sizeof *each);
    return find_linear(formulas, roots, root_count, inputs, affine, each, linear, error);
}

LwfrStatus lwfr_formula_are_separable(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                      size_t root_count, const LwfrFormula *shapes,
                                      size_t shape_count, bool *separable, LwfrError *error) {
    bool *each = calloc((size_t)formulas->count, sizeof *each);
    for (size_t i = 0; each != NULL && i < shape_count; i++) {
        each[shapes[i]] = true;
    }
    return find_linear(formulas, roots, root_count, LWFR_USES_SPACE, false, each, separable, error);
}

static bool is_condition(const LwfrFormulas *formulas, LwfrFormula formula, int depth) {
    const LwfrNode *node = &formulas->nodes[formula];
    const LwfrFormula *values = node->operands + (node->op == OP_SELECT);
    if (depth > 0 && (node->op == OP_SELECT || node->op == OP_MULTIPLY || node->op == OP_MIN ||
                      node->op == OP_MAX)) {
        return is_condition(formulas, values[0], depth - 1) &&
               is_condition(formulas, values[1], depth - 1);
    }
    return node->op == OP_CONSTANT ? node->value == 0 || node->value == 1
                                   : node->op >= OP_LESS && node->op <= OP_NOT_EQUAL;
}

bool lwfr_formula_is_condition(const LwfrFormulas *formulas, LwfrFormula formula) {
    enum { DEPTH = 8 };
    return is_condition(formulas, formula, DEPTH);
}

/* A node as the sum of a formula of space and one of time; LWFR_NO_FORMULA if it is not such. */
typedef struct {
    LwfrFormula space, time;
    LwfrFormula rewritten;
} Wave;

static Wave split(LwfrFormulas *formulas, LwfrFormula formula, const Wave *waves) {
    LwfrNode node = formulas->nodes[formula];
    LwfrFormula zero = lwfr_graph_constant(formulas, 0);
    if (!(node.inputs & ~LWFR_USES_SPACE)) {
        return (Wave){.space = formula, .time = zero};
    }
    if (node.inputs == LWFR_USES_TIME) {
        return (Wave){.space = zero, .time = formula};
    }
    Wave a = waves[node.operands[0]];
    Wave b = waves[node.operands[1]];
    bool scales = node.op == OP_MULTIPLY || node.op == OP_DIVIDE;
    if (node.op == OP_NEGATE) {
        return (Wave){.space = lwfr_graph_unary(formulas, OP_NEGATE, a.space),
                      .time = lwfr_graph_unary(formulas, OP_NEGATE, a.time)};
    }
    if (scales && formulas->nodes[node.operands[1]].inputs == 0) {
        b.time = b.space;
    } else if (node.op == OP_MULTIPLY && formulas->nodes[node.operands[0]].inputs == 0) {
        a.time = a.space;
    } else if (node.op != OP_ADD && node.op != OP_SUBTRACT) {
        return (Wave){0};
    }
    return (Wave){.space = lwfr_graph_binary(formulas, node.op, a.space, b.space),
                  .time = lwfr_graph_binary(formulas, node.op, a.time, b.time)};
}

static LwfrFormula product(LwfrFormulas *formulas, LwfrFormula amplitude, LwfrOp of_space,
                           LwfrOp of_time, Wave phase) {
    LwfrFormula shape = lwfr_graph_binary(formulas, OP_MULTIPLY, amplitude,
                                          lwfr_graph_unary(formulas, of_space, phase.space));
    return lwfr_graph_binary(formulas, OP_MULTIPLY, shape,
                             lwfr_graph_unary(formulas, of_time, phase.time));
}

static bool is_travelling(const LwfrNode *node, const Wave *waves) {
    Wave phase = waves[node->operands[0]];
    return (node->op == OP_SIN || node->op == OP_COS) && phase.space && phase.time;
}

static LwfrFormula expand(LwfrFormulas *formulas, LwfrFormula amplitude, LwfrNode wave,
                          const Wave *waves) {
    bool sine = wave.op == OP_SIN;
    Wave phase = waves[wave.operands[0]];
    LwfrFormula first = product(formulas, amplitude, wave.op, OP_COS, phase);
    LwfrFormula second = product(formulas, amplitude, sine ? OP_COS : OP_SIN, OP_SIN, phase);
    return lwfr_graph_binary(formulas, sine ? OP_ADD : OP_SUBTRACT, first, second);
}

static LwfrFormula rewrite(LwfrFormulas *formulas, LwfrFormula formula, const Wave *waves) {
    LwfrNode node = formulas->nodes[formula];
    if (!(node.inputs & LWFR_USES_SPACE) || !(node.inputs & LWFR_USES_TIME)) {
        return formula;
    }
    if (is_travelling(&node, waves)) {
        return expand(formulas, lwfr_graph_constant(formulas, 1), node, waves);
    }
    /* A steady amplitude joins the factors in space. */
    for (int i = 0; node.op == OP_MULTIPLY && i < 2; i++) {
        LwfrFormula amplitude = node.operands[i];
        LwfrNode wave = formulas->nodes[node.operands[1 - i]];
        if (!(formulas->nodes[amplitude].inputs & ~LWFR_USES_SPACE) &&
            is_travelling(&wave, waves)) {
            return expand(formulas, amplitude, wave, waves);
        }
    }
    if (lwfr_operation_has_table(node.op)) {
        return lwfr_graph_table(formulas, node.op, node.data, waves[node.operands[0]].rewritten,
                                waves[node.operands[1]].rewritten);
    }
    return lwfr_graph_intern(formulas, node.op, waves[node.operands[0]].rewritten,
                             waves[node.operands[1]].rewritten, waves[node.operands[2]].rewritten);
}

LwfrStatus lwfr_formula_separate_waves(LwfrFormulas *formulas, LwfrFormula *roots,
                                       size_t root_count, LwfrError *error) {
    LwfrFormula count = formulas->count;
    bool *reached = lwfr_graph_reach(formulas, roots, root_count, NULL, 0);
    Wave *waves = calloc((size_t)count, sizeof *waves);
    if (reached == NULL || waves == NULL) {
        free(reached);
        free(waves);
        return lwfr_graph_out_of_memory(error);
    }
    LwfrStatus status = LWFR_OK;
    for (LwfrFormula formula = LWFR_NO_FORMULA + 1; status == LWFR_OK && formula < count;
         formula++) {
        if (reached[formula]) {
            waves[formula] = split(formulas, formula, waves);
            waves[formula].rewritten = rewrite(formulas, formula, waves);
            status = lwfr_graph_check(formulas, waves[formula].rewritten, error);
        }
    }
    for (size_t i = 0; status == LWFR_OK && i < root_count; i++) {
        roots[i] = waves[roots[i]].rewritten;
    }
    free(reached);
    free(waves);
    return status;
}
