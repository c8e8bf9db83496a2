/* Builds nodes in their simplest form.
 *
 * Apart from powers, a rule changes no value but the sign of a zero. So 0*x and x - x stay, because
 * x may not be finite, and nothing is reassociated. Rules look at the values of literals, not of
 * parameters, but for a switch: a constant condition, or a factor of zero in the chain rule. */
#include <math.h>
#include <stdlib.h>

#include "solver/formula/graph.h"

static bool is_value(const LwfrFormulas *formulas, LwfrFormula formula, double wanted) {
    double value;
    return lwfr_graph_is_literal(formulas, formula, &value) && value == wanted;
}

/* The a of -a, or LWFR_NO_FORMULA for any other formula. */
static LwfrFormula negated(const LwfrFormulas *formulas, LwfrFormula formula) {
    const LwfrNode *node = &formulas->nodes[formula];
    return node->op == OP_NEGATE ? node->operands[0] : LWFR_NO_FORMULA;
}

static LwfrFormula plain(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a, LwfrFormula b) {
    bool commutes = op == OP_ADD || op == OP_MULTIPLY || op == OP_CHAIN;
    return commutes && b < a ? lwfr_graph_intern(formulas, op, b, a, LWFR_NO_FORMULA)
                             : lwfr_graph_intern(formulas, op, a, b, LWFR_NO_FORMULA);
}

static LwfrFormula sum(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a, LwfrFormula b) {
    if (negated(formulas, b)) {
        op = op == OP_ADD ? OP_SUBTRACT : OP_ADD;
        b = negated(formulas, b);
    }
    if (is_value(formulas, b, 0)) {
        return a;
    }
    if (is_value(formulas, a, 0) && op == OP_ADD) {
        return b;
    }
    if (negated(formulas, a) && op == OP_ADD) {
        return plain(formulas, OP_SUBTRACT, b, negated(formulas, a));
    }
    return plain(formulas, op, a, b);
}

static LwfrFormula scale(LwfrFormulas *formulas, LwfrFormula a, double factor) {
    if (negated(formulas, a)) {
        a = negated(formulas, a);
        factor = -factor;
    }
    if (fabs(factor) == 1) {
        return factor > 0 ? a : lwfr_graph_unary(formulas, OP_NEGATE, a);
    }
    return plain(formulas, OP_MULTIPLY, a, lwfr_graph_constant(formulas, factor));
}

static LwfrFormula product(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a, LwfrFormula b) {
    double factor;
    bool a_constant = lwfr_formula_is_constant(formulas, a, &factor);
    if (!a_constant && !lwfr_formula_is_constant(formulas, b, &factor)) {
        return plain(formulas, op, a, b);
    }
    if (op == OP_CHAIN && factor == 0) {
        return lwfr_graph_constant(formulas, 0);
    }
    if (!isfinite(factor)) {
        return plain(formulas, op, a, b);
    }
    return lwfr_graph_is_literal(formulas, a_constant ? a : b, &factor)
               ? scale(formulas, a_constant ? b : a, factor)
               : plain(formulas, OP_MULTIPLY, a, b);
}

static LwfrFormula quotient(LwfrFormulas *formulas, LwfrFormula a, LwfrFormula b) {
    double divisor;
    int exponent;
    /* Only a power of two has an exact reciprocal. */
    if (lwfr_graph_is_literal(formulas, b, &divisor) && fabs(frexp(divisor, &exponent)) == 0.5 &&
        isnormal(1 / divisor)) {
        return scale(formulas, a, 1 / divisor);
    }
    return plain(formulas, OP_DIVIDE, a, b);
}

static LwfrFormula power(LwfrFormulas *formulas, LwfrFormula a, LwfrFormula b) {
    double exponent;
    if (!lwfr_formula_is_constant(formulas, b, &exponent)) {
        return plain(formulas, OP_POW, a, b);
    }
    if (!lwfr_graph_is_literal(formulas, b, &exponent) ||
        !(fabs(exponent) <= LWFR_MAX_EXPANDED_POWER) ||
        (exponent != trunc(exponent) && exponent != 0.5)) {
        return plain(formulas, OP_RAISE, a, b);
    }
    if (exponent == 0.5) {
        return lwfr_graph_unary(formulas, OP_SQRT, a);
    }
    LwfrFormula one = lwfr_graph_constant(formulas, 1);
    LwfrFormula result = one;
    for (int bits = abs((int)exponent); bits > 0; bits /= 2) {
        if (bits % 2 == 1) {
            result = product(formulas, OP_MULTIPLY, result, a);
        }
        if (bits > 1) {
            a = plain(formulas, OP_MULTIPLY, a, a);
        }
    }
    return exponent < 0 ? plain(formulas, OP_DIVIDE, one, result) : result;
}

LwfrFormula lwfr_graph_unary(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a) {
    double value;
    if (lwfr_formula_is_constant(formulas, a, &value)) {
        return lwfr_graph_fold(formulas, lwfr_operations[op].unary(value), op, a, LWFR_NO_FORMULA);
    }
    if (op == OP_NEGATE && negated(formulas, a)) {
        return negated(formulas, a);
    }
    return lwfr_graph_intern(formulas, op, a, LWFR_NO_FORMULA, LWFR_NO_FORMULA);
}

LwfrFormula lwfr_graph_binary(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a, LwfrFormula b) {
    double left, right;
    if (a == LWFR_NO_FORMULA || b == LWFR_NO_FORMULA) {
        return LWFR_NO_FORMULA;
    }
    if (lwfr_formula_is_constant(formulas, a, &left) &&
        lwfr_formula_is_constant(formulas, b, &right)) {
        return lwfr_graph_fold(formulas, lwfr_operations[op].binary(left, right), op, a, b);
    }
    switch (op) {
    case OP_ADD:
    case OP_SUBTRACT:
        return sum(formulas, op, a, b);
    case OP_MULTIPLY:
    case OP_CHAIN:
        return product(formulas, op, a, b);
    case OP_DIVIDE:
        return quotient(formulas, a, b);
    case OP_POW:
    case OP_RAISE:
        return power(formulas, a, b);
    default:
        return plain(formulas, op, a, b);
    }
}

LwfrFormula lwfr_graph_select(LwfrFormulas *formulas, LwfrFormula condition, LwfrFormula yes,
                              LwfrFormula no) {
    double value;
    if (lwfr_formula_is_constant(formulas, condition, &value)) {
        LwfrFormula chosen = value != 0 ? yes : no;
        return lwfr_formula_is_constant(formulas, chosen, &value)
                   ? lwfr_graph_fold(formulas, value, OP_SELECT, condition, chosen)
                   : chosen;
    }
    return yes == no ? yes : lwfr_graph_intern(formulas, OP_SELECT, condition, yes, no);
}
