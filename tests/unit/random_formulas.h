/* Random expressions, as text and as a tree that is walked in long double. */
#ifndef LWFR_TESTS_UNIT_RANDOM_FORMULAS_H
#define LWFR_TESTS_UNIT_RANDOM_FORMULAS_H

#include "tests/unit/formula_fixture.h"

typedef long double Real;

enum { INPUTS = 3, MAX_DEPTH = 4, MAX_TERMS = 128, TEXT_SIZE = 4096 };

/* clang-format off */
#define LIBRARY(F, name) F(name, #name "(@)", 0, name##l(a))
#define LIBRARY2(F, name) F(name, #name "(@, @)", 0, name##l(a, b))

/* Each rule has a name, a pattern with @ for the operands, a precedence (0 for calls, which bind
 * tightest) and a value. The arithmetic comes first. */
#define RULES(F)                                                                                   \
    F(add, "@ + @", 5, a + b) F(subtract, "@ - @", 5, a - b) F(multiply, "@*@", 6, a * b)          \
    F(divide, "@/@", 6, a / b) F(negate, "-@", 7, -a) F(square, "@^2", 8, a * a)                   \
    F(cube, "@**3", 8, a * a * a) F(inverse, "@^-5", 8, powl(a, -5))                               \
    F(root, "@^0.5", 8, sqrtl(a)) F(power, "@^@", 8, powl(a, b)) F(not, "!@", 7, a == 0)           \
    F(less, "@ < @", 4, a < b) F(at_most, "@ <= @", 4, a <= b) F(greater, "@ > @", 4, a > b)       \
    F(at_least, "@ >= @", 4, a >= b) F(equal, "@ == @", 4, a == b)                                 \
    F(unequal, "@ != @", 4, a != b) F(both, "@ && @", 3, a != 0 && b != 0)                         \
    F(either, "@ || @", 2, a != 0 || b != 0) F(choice, "@ > 0 ? @ : @", 1, a > 0 ? b : c)          \
    F(min, "min(@, @)", 0, fminl(a, b)) F(max, "max(@, @, @)", 0, fmaxl(fmaxl(a, b), c))           \
    F(sign, "sign(@)", 0, a == 0 ? a : a / fabsl(a)) F(abs, "abs(@)", 0, fabsl(a))                 \
    F(mod, "mod(@, @)", 0, a - b * floorl(a / b))                                                  \
    LIBRARY(F, sqrt) LIBRARY(F, cbrt) LIBRARY(F, exp) LIBRARY(F, exp2) LIBRARY(F, exp10)           \
    LIBRARY(F, expm1) LIBRARY(F, log) LIBRARY(F, log2) LIBRARY(F, log10) LIBRARY(F, log1p)         \
    LIBRARY(F, sin) LIBRARY(F, cos) LIBRARY(F, tan) LIBRARY(F, asin) LIBRARY(F, acos)              \
    LIBRARY(F, atan) LIBRARY(F, sinh) LIBRARY(F, cosh) LIBRARY(F, tanh) LIBRARY(F, asinh)          \
    LIBRARY(F, acosh) LIBRARY(F, atanh) LIBRARY(F, erf) LIBRARY(F, erfc) LIBRARY(F, tgamma)        \
    LIBRARY(F, lgamma) LIBRARY(F, j0) LIBRARY(F, j1) LIBRARY(F, y0) LIBRARY(F, y1)                 \
    LIBRARY(F, floor) LIBRARY(F, ceil) LIBRARY(F, trunc) LIBRARY(F, round) LIBRARY(F, rint)        \
    LIBRARY2(F, pow) LIBRARY2(F, hypot) LIBRARY2(F, atan2) LIBRARY2(F, fmod)                       \
    LIBRARY2(F, remainder) LIBRARY2(F, fdim) LIBRARY2(F, copysign)
/* clang-format on */

#define DEFINE(name, pattern, precedence, value)                                                   \
    static Real rule_##name(Real a, __attribute__((unused)) Real b,                                \
                            __attribute__((unused)) Real c) {                                      \
        return value;                                                                              \
    }
#define ENTRY(name, pattern, precedence, value) {pattern, precedence, rule_##name},

typedef struct {
    const char *pattern;
    int precedence;
    Real (*value)(Real, Real, Real);
} Rule;

RULES(DEFINE)
static const Rule rules[] = {RULES(ENTRY)};
enum { ARITHMETIC_RULES = 6, COMPARISON = 4, POWER = 8 };

/* Without a rule it is an input or, if `input` is INPUTS, a number. */
typedef struct Term {
    const Rule *rule;
    const struct Term *operands[3];
    int input;
    double number;
} Term;

static Term terms[MAX_TERMS];
static size_t term_count;
static unsigned short seed[3] = {2, 7, 1828};

static int pick(int count) {
    return (int)(erand48(seed) * count);
}

static double between(double low, double high) {
    return low + (high - low) * erand48(seed);
}

static const Term *grow(FILE *text, int depth, int loosest);

/* Parentheses appear only where precedence needs them. */
static void grow_operands(FILE *text, Term *term, int depth) {
    int precedence = term->rule->precedence;
    int count = 0;
    for (const char *at = term->rule->pattern; *at != '\0'; at++) {
        if (*at != '@') {
            fputc(*at, text);
            continue;
        }
        bool associates = precedence != COMPARISON && (count == 0) != (precedence == POWER);
        int loosest = at[1] == ' ' && at[2] == '>' ? COMPARISON + 1 : precedence + !associates;
        term->operands[count++] = grow(text, depth - 1, loosest);
    }
}

static const Term *grow(FILE *text, int depth, int loosest) {
    Term *term = &terms[term_count++];
    *term = (Term){.input = pick(INPUTS + 1), .number = (1 + pick(30)) / 10.0};
    if (depth == 0 || pick(8) == 0) {
        term->input < INPUTS ? fputs(input_names[term->input], text)
                             : fprintf(text, "%g", term->number);
        return term;
    }
    term->rule = &rules[pick(pick(2) ? ARITHMETIC_RULES : (int)COUNT(rules))];
    bool enclosed = term->rule->precedence != 0 && term->rule->precedence < loosest;
    fputs(enclosed ? "(" : "", text);
    grow_operands(text, term, depth);
    fputs(enclosed ? ")" : "", text);
    return term;
}

typedef struct {
    Real inputs[INPUTS];
    /* The relative error to add to each operation. */
    double noise;
    /* Set where double and long double need not agree: out of range, or on the sign of a zero or
     * NaN. */
    bool doubtful;
} Walk;

static Real evaluate(const Term *term, Walk *walk) {
    if (term == NULL) {
        return 1;
    }
    if (term->rule == NULL) {
        return term->input < INPUTS ? walk->inputs[term->input] : term->number;
    }
    Real a = evaluate(term->operands[0], walk);
    Real b = evaluate(term->operands[1], walk);
    Real value = term->rule->value(a, b, evaluate(term->operands[2], walk));
    bool reads_sign = term->rule->value == rule_copysign || term->rule->value == rule_atan2;
    walk->doubtful |= fabsl(value) > 1e6 || (value != 0 && fabsl(value) < 1e-30) ||
                      (reads_sign && !(fabsl(a * b) > 0));
    return walk->noise == 0 ? value : value * (1 + between(-walk->noise, walk->noise));
}

static bool near(Real value, Real expected, Real tolerance) {
    return isnan(expected) ? isnan(value)
                           : fabsl(value - expected) <= tolerance * (1 + fabsl(expected));
}

/* False if rounding matters too much at this point for a comparison, as on a jump. */
static bool reference_value(const Term *term, Walk walk, Real *value) {
    *value = evaluate(term, &walk);
    walk.noise = 1e-14;
    for (int trial = 0; trial < 8; trial++) {
        walk.doubtful |= !near(evaluate(term, &walk), *value, 1e-12);
    }
    return !walk.doubtful;
}

/* The tree lasts until the next one is drawn. */
static const Term *draw(int depth, char *text) {
    FILE *stream = fmemopen(text, TEXT_SIZE, "w");
    term_count = 0;
    const Term *term = grow(stream, depth, 0);
    fclose(stream);
    return term;
}

#endif
