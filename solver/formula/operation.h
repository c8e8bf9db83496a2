/* The operators and functions that formulas are made of. */
#ifndef LWFR_SOLVER_FORMULA_OPERATION_H
#define LWFR_SOLVER_FORMULA_OPERATION_H

#include <stdbool.h>

enum { LWFR_MAX_OPERANDS = 3 };

/* Products are faster than pow, but each adds a rounding. */
enum { LWFR_MAX_EXPANDED_POWER = 16 };

/* clang-format off */
typedef enum {
    OP_CONSTANT, OP_INPUT,
    OP_ADD, OP_SUBTRACT, OP_MULTIPLY, OP_DIVIDE, OP_NEGATE,
    OP_LESS, OP_LESS_EQUAL, OP_EQUAL, OP_NOT_EQUAL,
    /* a ? b : c */
    OP_SELECT,
    /* The chain rule's product: zero if either factor is, even where the other is not finite. */
    OP_CHAIN,
    OP_SQRT, OP_ABS, OP_SIGN, OP_MIN, OP_MAX,
    OP_EXP, OP_EXP2, OP_EXP10, OP_EXPM1, OP_LOG, OP_LOG2, OP_LOG10, OP_LOG1P,
    OP_POW, OP_CBRT, OP_HYPOT,
    /* A power whose exponent is a constant. */
    OP_RAISE,
    OP_SIN, OP_COS, OP_TAN, OP_ASIN, OP_ACOS, OP_ATAN, OP_ATAN2,
    OP_SINH, OP_COSH, OP_TANH, OP_ASINH, OP_ACOSH, OP_ATANH,
    OP_ERF, OP_ERFC, OP_TGAMMA, OP_LGAMMA, OP_DIGAMMA, OP_J0, OP_J1, OP_Y0, OP_Y1,
    OP_FLOOR, OP_CEIL, OP_TRUNC, OP_ROUND, OP_RINT,
    OP_MOD, OP_FMOD, OP_REMAINDER, OP_FDIM, OP_COPYSIGN,
    /* Of the table whose number is the node's data: with one argument, and with two. */
    OP_TABLE, OP_TABLE_SLOPE,
    OP_TABLE2, OP_TABLE2_SLOPE_X, OP_TABLE2_SLOPE_Y, OP_TABLE2_SLOPE_XY,
    /* Nothing can evaluate these. */
    OP_GRADIENT_X, OP_GRADIENT_Y, OP_GRADIENT_Z,
    /* Only programs hold these: a, a*b + c, a*b - c, c - a*b, a*b*c, (a + b)*c, (a - b)*c and
     * (a - b)^2. */
    OP_COPY, OP_PRODUCT_PLUS, OP_PRODUCT_MINUS, OP_MINUS_PRODUCT, OP_PRODUCT_TIMES,
    OP_SUM_TIMES, OP_DIFFERENCE_TIMES, OP_DIFFERENCE_SQUARED,
    OP_COUNT,
} LwfrOp;
/* clang-format on */

typedef struct {
    /* What a formula calls it; NULL for an operator. */
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
    /* Its derivative by each operand, as a formula of the operands a and b and its own value f.
     * NULL where there is none. */
    const char *partials[2];
} LwfrOperation;

extern const LwfrOperation lwfr_operations[OP_COUNT];

/* The function of that name, or OP_COUNT. */
LwfrOp lwfr_operation_find(const char *name);

int lwfr_operation_arity(LwfrOp op);

static inline bool lwfr_operation_has_table(LwfrOp op) {
    return op >= OP_TABLE && op <= OP_TABLE2_SLOPE_XY;
}

static inline bool lwfr_operation_is_gradient(LwfrOp op) {
    return op >= OP_GRADIENT_X && op <= OP_GRADIENT_Z;
}

/* Roughly its cost in additions. */
int lwfr_operation_cost(LwfrOp op);

#endif
