#include "solver/formula/operation.h"

#include <math.h>
#include <string.h>

#include "solver/formula/formula.h"

#define BINARY(name, value)                                                                        \
    static double name(double a, double b) {                                                       \
        return value;                                                                              \
    }

BINARY(add, a + b)
BINARY(subtract, a - b)
BINARY(multiply, (a * b))
BINARY(divide, a / b)
BINARY(less, a < b)
BINARY(less_equal, a <= b)
BINARY(equal, a == b)
BINARY(not_equal, a != b)
BINARY(chain, a == 0 || b == 0 ? 0 : a * b)

static double negate(double a) {
    return -a;
}

static double sign(double a) {
    return fabs(a) > 0 ? copysign(1, a) : a;
}

static double mod(double a, double b) {
    double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

/* lgamma itself writes to a global. */
static double log_gamma(double a) {
    int ignored;
    return lgamma_r(a, &ignored);
}

/* By reflection and recurrence up to where the asymptotic series is exact to rounding. */
static double digamma(double a) {
    double sum = 0;
    if (a <= 0) {
        sum = -M_PI / tan(M_PI * (a - round(a)));
        a = 1 - a;
    }
    while (a < 16) {
        sum -= 1 / a;
        a += 1;
    }
    double s = 1 / (a * a);
    double series = s * (1. / 12 - s * (1. / 120 - s * (1. / 252 - s * (1. / 240 - s / 132))));
    return sum + log(a) - 0.5 / a - series;
}

const LwfrOperation lwfr_operations[OP_COUNT] = {
    [OP_ADD] = {NULL, NULL, add, {"1", "1"}},
    [OP_SUBTRACT] = {NULL, NULL, subtract, {"1", "-1"}},
    [OP_MULTIPLY] = {NULL, NULL, multiply, {"b", "a"}},
    [OP_DIVIDE] = {NULL, NULL, divide, {"1/b", "-(f/b)"}},
    [OP_NEGATE] = {NULL, negate, NULL, {"-1"}},
    [OP_LESS] = {NULL, NULL, less, {"0", "0"}},
    [OP_LESS_EQUAL] = {NULL, NULL, less_equal, {"0", "0"}},
    [OP_EQUAL] = {NULL, NULL, equal, {"0", "0"}},
    [OP_NOT_EQUAL] = {NULL, NULL, not_equal, {"0", "0"}},
    [OP_CHAIN] = {NULL, NULL, chain, {"b", "a"}},
    [OP_SQRT] = {"sqrt", sqrt, NULL, {"0.5/f"}},
    [OP_ABS] = {"abs", fabs, NULL, {"sign(a)"}},
    [OP_SIGN] = {"sign", sign, NULL, {"0"}},
    [OP_MIN] = {"min", NULL, fmin, {"a == b ? 0.5 : f == a", "a == b ? 0.5 : f == b"}},
    [OP_MAX] = {"max", NULL, fmax, {"a == b ? 0.5 : f == a", "a == b ? 0.5 : f == b"}},
    [OP_EXP] = {"exp", exp, NULL, {"f"}},
    [OP_EXP2] = {"exp2", exp2, NULL, {"log(2)*f"}},
    [OP_EXP10] = {"exp10", exp10, NULL, {"log(10)*f"}},
    [OP_EXPM1] = {"expm1", expm1, NULL, {"exp(a)"}},
    [OP_LOG] = {"log", log, NULL, {"1/a"}},
    [OP_LOG2] = {"log2", log2, NULL, {"1/log(2)/a"}},
    [OP_LOG10] = {"log10", log10, NULL, {"1/log(10)/a"}},
    [OP_LOG1P] = {"log1p", log1p, NULL, {"1/(1 + a)"}},
    [OP_POW] = {"pow", NULL, pow, {"b == 0 ? 0 : b*a^(b - 1)", "f == 0 ? 0 : f*log(a)"}},
    [OP_RAISE] = {NULL, NULL, pow, {"b == 0 ? 0 : b*a^(b - 1)", "0"}},
    [OP_CBRT] = {"cbrt", cbrt, NULL, {"1/3/f^2"}},
    [OP_HYPOT] = {"hypot", NULL, hypot, {"f == 0 ? 0 : a/f", "f == 0 ? 0 : b/f"}},
    [OP_SIN] = {"sin", sin, NULL, {"cos(a)"}},
    [OP_COS] = {"cos", cos, NULL, {"-sin(a)"}},
    [OP_TAN] = {"tan", tan, NULL, {"1 + f^2"}},
    [OP_ASIN] = {"asin", asin, NULL, {"1/sqrt((1 - a)*(1 + a))"}},
    [OP_ACOS] = {"acos", acos, NULL, {"-1/sqrt((1 - a)*(1 + a))"}},
    [OP_ATAN] = {"atan", atan, NULL, {"1/(1 + a^2)"}},
    [OP_ATAN2] = {"atan2", NULL, atan2, {"b/(a^2 + b^2)", "-(a/(a^2 + b^2))"}},
    [OP_SINH] = {"sinh", sinh, NULL, {"cosh(a)"}},
    [OP_COSH] = {"cosh", cosh, NULL, {"sinh(a)"}},
    [OP_TANH] = {"tanh", tanh, NULL, {"1 - f^2"}},
    [OP_ASINH] = {"asinh", asinh, NULL, {"1/hypot(a, 1)"}},
    [OP_ACOSH] = {"acosh", acosh, NULL, {"1/sqrt((a - 1)*(a + 1))"}},
    [OP_ATANH] = {"atanh", atanh, NULL, {"1/((1 - a)*(1 + a))"}},
    [OP_ERF] = {"erf", erf, NULL, {"2/sqrt(pi)*exp(-a^2)"}},
    [OP_ERFC] = {"erfc", erfc, NULL, {"-2/sqrt(pi)*exp(-a^2)"}},
    [OP_TGAMMA] = {"tgamma", tgamma, NULL, {"f*digamma(a)"}},
    [OP_LGAMMA] = {"lgamma", log_gamma, NULL, {"digamma(a)"}},
    [OP_DIGAMMA] = {"digamma", digamma, NULL, {NULL}},
    [OP_J0] = {"j0", j0, NULL, {"-j1(a)"}},
    [OP_J1] = {"j1", j1, NULL, {"a == 0 ? 0.5 : j0(a) - f/a"}},
    [OP_Y0] = {"y0", y0, NULL, {"-y1(a)"}},
    [OP_Y1] = {"y1", y1, NULL, {"y0(a) - f/a"}},
    [OP_FLOOR] = {"floor", floor, NULL, {"0"}},
    [OP_CEIL] = {"ceil", ceil, NULL, {"0"}},
    [OP_TRUNC] = {"trunc", trunc, NULL, {"0"}},
    [OP_ROUND] = {"round", round, NULL, {"0"}},
    [OP_RINT] = {"rint", rint, NULL, {"0"}},
    [OP_MOD] = {"mod", NULL, mod, {"1", "round((f - a)/b)"}},
    [OP_FMOD] = {"fmod", NULL, fmod, {"1", "round((f - a)/b)"}},
    [OP_REMAINDER] = {"remainder", NULL, remainder, {"1", "round((f - a)/b)"}},
    [OP_FDIM] = {"fdim", NULL, fdim, {"b < a", "-(b < a)"}},
    [OP_COPYSIGN] = {"copysign", NULL, copysign, {"sign(a)*sign(f)", "0"}},
};

LwfrOp lwfr_operation_find(const char *name) {
    static const struct {
        const char *name;
        LwfrOp op;
    } aliases[] = {{"fabs", OP_ABS}, {"fmin", OP_MIN}, {"fmax", OP_MAX}, {"nearbyint", OP_RINT}};
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++) {
        if (strcmp(name, aliases[i].name) == 0) {
            return aliases[i].op;
        }
    }
    for (LwfrOp op = 0; op < OP_COUNT; op++) {
        if (lwfr_operations[op].name != NULL && strcmp(name, lwfr_operations[op].name) == 0) {
            return op;
        }
    }
    return OP_COUNT;
}

int lwfr_operation_arity(LwfrOp op) {
    if (op == OP_SELECT) {
        return 3;
    }
    if (lwfr_operation_is_gradient(op)) {
        return 1;
    }
    if (lwfr_operation_has_table(op)) {
        return op >= OP_TABLE2 ? 2 : 1;
    }
    return lwfr_operations[op].binary != NULL ? 2 : lwfr_operations[op].unary != NULL;
}

int lwfr_operation_cost(LwfrOp op) {
    if (op == OP_DIVIDE || op == OP_SQRT) {
        return 4;
    }
    return op >= OP_EXP ? 16 : op > OP_INPUT;
}

bool lwfr_formula_is_reserved(const char *name) {
    /* The Bessel functions leave their names free, since y0 is what people call a centre. */
    LwfrOp op = lwfr_operation_find(name);
    bool bessel = op >= OP_J0 && op <= OP_Y1;
    return (op != OP_COUNT && !bessel) || strcmp(name, "pi") == 0 || strcmp(name, "π") == 0;
}
