/* Random expressions against an evaluation that shares nothing with the product: a tree walked in
 * long double, and differentiated by finite differences. */
#include "tests/unit/random_formulas.h"

enum { EXPRESSIONS = 2000, POINTS = 9 };

static Real difference(const Term *term, Walk walk, int input, Real step) {
    static const Real weights[] = {1, -8, 0, 8, -1};
    Real centre = walk.inputs[input];
    Real sum = 0;
    for (int i = 0; i < 5; i++) {
        walk.inputs[input] = centre + (i - 2) * step;
        sum += weights[i] * evaluate(term, &walk);
    }
    return sum / (12 * step);
}

/* False if two step sizes disagree, as beside a kink or a pole. Their ratio is irrational, so that
 * a fine sawtooth cannot fool both alike. */
static bool reference_slope(const Term *term, Walk walk, int input, Real *slope) {
    *slope = difference(term, walk, input, 0x1p-17L);
    return isfinite(*slope) && near(difference(term, walk, input, M_PIl * 0x1p-17L), *slope, 1e-11);
}

/* Returns how many of the values and slopes were finite numbers that could be compared. */
static int check_expression(const Term *term, const char *text) {
    LwfrFormula formulas[1 + INPUTS] = {parse(text)};
    for (int input = 0; input < INPUTS; input++) {
        formulas[1 + input] = derive(formulas[0], input < 2 ? input : LWFR_INPUT_T);
    }
    double x[POINTS], y[POINTS], t = between(0, 2), values[LWFR_SIMD_COUNT][POINTS][1 + INPUTS];
    for (int i = 0; i < POINTS; i++) {
        x[i] = between(-2, 2);
        y[i] = between(0, 1);
    }
    LwfrSimd widest = lwfr_simd_widest();
    for (LwfrSimd simd = 0; simd <= widest; simd++) {
        sample(formulas, COUNT(formulas), simd, t, x, y, POINTS, values[simd][0]);
    }
    int compared = 0;
    for (int i = 0; i < POINTS; i++) {
        Walk walk = {.inputs = {x[i], y[i], t}};
        Real expected;
        bool trusted = reference_value(term, walk, &expected);
        for (int k = 0; trusted && k <= INPUTS; k++) {
            if (k > 0 && !reference_slope(term, walk, k - 1, &expected)) {
                continue;
            }
            compared += isfinite(expected) != 0;
            for (LwfrSimd simd = 0; simd <= widest; simd++) {
                if (!near(values[simd][i][k], expected, k == 0 ? 1e-12 : 1e-10)) {
                    fail_msg("%s of %s at (%.17g, %.17g, %.17g) on %s is %.17g, not %.17Lg",
                             k == 0 ? "the value" : input_names[k - 1], text, x[i], y[i], t,
                             lwfr_simd_name(simd), values[simd][i][k], expected);
                }
            }
        }
    }
    return compared;
}

TEST(values_and_derivatives_agree_with_an_independent_evaluation) {
    int compared = 0;
    for (int i = 0; i < EXPRESSIONS; i++) {
        char text[TEXT_SIZE];
        const Term *term = draw(1 + i % MAX_DEPTH, text);
        compared += check_expression(term, text);
    }
    assert_in_range(compared, EXPRESSIONS * POINTS * (1 + INPUTS) * 3 / 4, INT32_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FORMULA_TEST(values_and_derivatives_agree_with_an_independent_evaluation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
