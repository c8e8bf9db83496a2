/* The grammar, its messages and its limits. */
#include <pthread.h>

#include "tests/unit/formula_fixture.h"

static void assert_refused(const char *text, const LwfrScope *names, const char *words) {
    LwfrFormula formula;
    assert_int_equal(lwfr_formula_parse(pool, text, names, &formula, &error), LWFR_INVALID_INPUT);
    assert_int_equal(formula, LWFR_NO_FORMULA);
    if (strstr(error.message, words) == NULL) {
        fail_msg("%.100s: %s", text, error.message);
    }
}

TEST(constants_fold_by_the_rules_of_precedence) {
    static const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1 + 2*3", 7},
        {"8 - 3 - 2", 3},
        {"8/4/2", 1},
        {"2^3^2", 512},
        {"2**3**2", 512},
        {"-2^2", -4},
        {"2^-2", 0.25},
        {"2^-1*4", 2},
        {"2^-1^2", 0.5},
        {"2*-3", -6},
        {"--+2", 2},
        {"1 + 1 < 3", 1},
        {"!0 + 1", 2},
        {"1 || 0 && 0", 1},
        {"2 && 3", 1},
        {"0 || -4", 1},
        {"1 ? 2 : 0 ? 3 : 4", 2},
        {"1 ? 0 ? 5 : 6 : 7", 6},
        {"1 ? 2 : 3 + 4", 2},
        {"(2 > 1) == 1", 1},
        {"1 >= 2", 0},
        {"1.5e3 + .5 + 2. + 1E+1", 1512.5},
        {"010", 10},
        {"min(3, 1, 2)", 1},
        {"max(0,5)", 5},
        {"mod(-1, 3)", 2},
        {"fmod(-1, 3)", -1},
        {"sign(-3)", -1},
        {"fabs(-2)", 2},
        {"0 ? 1/0 : 2", 2},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        double value = NAN;
        if (!lwfr_formula_is_constant(pool, parse(cases[i].text), &value) ||
            value != cases[i].value) {
            fail_msg("%s is %g", cases[i].text, value);
        }
    }
}

TEST(equal_expressions_are_one_node) {
    static const char *const cases[][2] = {
        {"2×π − x", "2*pi - x"}, {"1e−3·x", "0.001*x"},
        {"x ≤ 1", "1 >= x"},     {"\tx\u00a0+\r\n y ", "y + x"},
        {"x^2", "x*x"},          {"pow(x, 0.5)", "sqrt(x)"},
        {"x/4", "0.25*x"},       {"1*x + 0", "x"},
        {"x - -y", "x + y"},     {"1 ? x : y", "x"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_int_equal(parse(cases[i][0]), parse(cases[i][1]));
    }
    assert_int_not_equal(parse("x/3"), parse("x*(1/3)"));
    assert_int_equal(lwfr_formula_inputs(pool, parse("x*t + 1")),
                     LWFR_USES(LWFR_INPUT_X) | LWFR_USES_TIME);
}

TEST(other_languages_are_understood) {
    static const char *const cases[][2] = {
        {"1d-3*x + 2.5D+1", "0.001*x + 25"},
        {"x > 0 and x < 1 or y > 2", "x > 0 && x < 1 || y > 2"},
        {"not x < 1 AND y", "!(x < 1) && y"},
        {"x.lt.1.and..NOT.y.ge.2.e0", "x < 1 && !(y >= 2)"},
        {"1.eq.x .or. x /= y", "1 == x || x != y"},
        {"(x > 0) & ~(y ~= 1) | t", "x > 0 && !(y != 1) || t"},
        {"1.5.*x.^2./y + 2.*x", "1.5*x^2/y + 2*x"},
        {"1 + x if x < 0 else 2 if y else 3", "x < 0 ? 1 + x : y ? 2 : 3"},
        {"np.where(x < np.pi, math.sin(x), std::exp(y))", "x < pi ? sin(x) : exp(y)"},
        {"2.**x + 1./x", "2^x + 1/x"},
        {"merge(x, y, t > 1)", "t > 1 ? x : y"},
        {"np.clip(x, 0, 1) + np.maximum(x, y)", "min(max(x, 0), 1) + max(x, y)"},
        {"heaviside(-2) + 10*heaviside(0) + 100*heaviside(3) + 1000*heaviside(0, 1)", "1105"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        if (parse(cases[i][0]) != parse(cases[i][1])) {
            fail_msg("%s is not %s", cases[i][0], cases[i][1]);
        }
    }
}

TEST(what_is_not_understood_gets_the_right_advice) {
    static const char *const cases[][2] = {
        {"10 ns", "formulas have no units"},
        {"2.5mm", "formulas have no units"},
        {"3 µm", "formulas have no units"},
        {"1e3 kg/m^3", "formulas have no units"},
        {"30 deg", "radians"},
        {"2 t", "write a product"},
        {"2 min(x, y)", "write a product"},
        {"1.0_dp", "no suffix"},
        {"0.5f", "no suffix"},
        {"1 000", "no space"},
        {"1 e-3", "exponent"},
        {"x // 2", "floor(a/b)"},
        {"|x|", "abs(a)"},
        {"1 if x < 0", "no \"else\" follows the \"if\" at column 3"},
        {"if x < 0 then 1 else 2", "write a choice"},
        {"lambda x: x", "only the expression"},
        {"sign(1, x)", "copysign"},
        {"np.remainder(x, 2)", "did you mean \"mod\"?"},
        {"np.arctan(x)", "did you mean \"atan\"?"},
        {"DSQRT(x)", "did you mean \"sqrt\"?"},
        {"True", "write 1"},
        {"where(x, 1)", "where takes 3 arguments but has 2"},
        {"heaviside(x-0,5)", "decimal comma"},
        {"heaviside(x, 1, 2)", "heaviside takes 1 or 2 arguments but has 3"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_refused(cases[i][0], &scope, cases[i][1]);
    }
}

TEST(gradients_of_place_and_time_are_exact) {
    assert_value("grad_x", parse("grad_x(sin(3*x + y))"), 0.5, 3 * cos(1.5), 1e-15);
    assert_value("grad_y", parse("grad_y(x*exp(2*y))"), 0.5, 1, 1e-15);
    assert_value("twice", parse("grad_x(grad_x(x^4))"), 0.5, 3, 1e-15);
    assert_refused("1 + grad_x(rho*x)", &scope, "variables is not available at column 5");
}

TEST(mistakes_are_named_with_their_column) {
    static const char *const cases[][2] = {
        {" ", "the formula is empty"},
        {"1 +", "a value is missing where the formula ends at column 4"},
        {"2 * * x", "a value is missing before \"*\" at column 5"},
        {"2*(x + 1", "no \")\" follows the \"(\" at column 3"},
        {"x + 1)", "unexpected \")\" at column 6"},
        {"x ? 1", "no \":\" follows the \"?\" at column 3"},
        {"2x", "an operator is missing before \"x\" at column 2"},
        {"x(1)", "an operator is missing before \"(\" at column 2"},
        {"π × roh", "unknown name \"roh\" at column 5; did you mean \"rho\"?"},
        {"PI", "did you mean \"pi\"?"},
        {"e^x", "did you mean \"exp(1)\"?"},
        {"1 + sqr(x)", "unknown function \"sqr\" at column 5; did you mean \"sqrt\"?"},
        {"ln(x)", "did you mean \"log\"?"},
        {"sin x", "no arguments follow the function \"sin\" at column 1"},
        {"atan2(x)", "atan2 takes 2 arguments but has 1 at column 1"},
        {"min(x)", "min takes at least 2 arguments"},
        {"0,5*x", "a decimal comma at column 2"},
        {"(x - 0,5)", "a decimal comma at column 7"},
        {"exp(0,5)", "decimal comma"},
        {"1.2.3", "a misplaced decimal point at column 4"},
        {"1e999", "too large a number"},
        {"0 < x < 1", "a chained comparison at column 7"},
        {"x = 1", "unexpected character \"=\" at column 3; write =="},
        {"x²", "unexpected character \"²\" at column 2"},
        {"x\x01", "U+0001 at column 2"},
        {"x \xd7 y", "not UTF-8, 0xD7, at column 3"},
        {"x\xe2\x88", "not UTF-8"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_refused(cases[i][0], &scope, cases[i][1]);
    }
}

TEST(function_names_are_reserved_but_not_common_parameters) {
    assert_true(lwfr_formula_is_reserved("pi"));
    assert_true(lwfr_formula_is_reserved("fmax"));
    assert_false(lwfr_formula_is_reserved("gamma"));
    assert_false(lwfr_formula_is_reserved("y0"));
}

/* `count` of `before`, in which # stands for a running number, then x, then `count` of `after`. */
static char *repeat(const char *before, const char *after, int count) {
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    for (int i = 1; i <= count; i++) {
        for (const char *at = before; *at != '\0'; at++) {
            *at == '#' ? fprintf(stream, "%d", i) : fputc(*at, stream);
        }
    }
    fputc('x', stream);
    for (int i = 0; i < count; i++) {
        fputs(after, stream);
    }
    fclose(stream);
    return text;
}

static void assert_repeat_refused(const char *before, const char *after, int count,
                                  const char *words) {
    char *text = repeat(before, after, count);
    assert_refused(text, &scope, words);
    free(text);
}

TEST(nesting_and_length_are_bounded) {
    static const char *const nests[][2] = {{"(", ")"}, {"sin(", ")"}, {"-", ""},
                                           {"x^", ""}, {"x?1:", ""},  {"x?", ":1"}};
    for (size_t i = 0; i < COUNT(nests); i++) {
        char *text = repeat(nests[i][0], nests[i][1], LWFR_MAX_FORMULA_NESTING - 1);
        parse(text);
        free(text);
        assert_repeat_refused(nests[i][0], nests[i][1], 10000, "nested more than 256 deep");
    }
    assert_repeat_refused("0+", "", LWFR_MAX_FORMULA_TOKENS / 2, "too long");
    assert_repeat_refused("a", "", 100, "a name of more than 64 bytes");
    assert_repeat_refused("1", "", 1000, "a number of more than 400 characters");
    assert_repeat_refused("#*x+", "", LWFR_MAX_FORMULA_NODES / 3, "too large");
}

TEST(a_derivative_counts_towards_the_size) {
    char *text = repeat("sin(#*x)+", "", LWFR_MAX_FORMULA_NODES / 5);
    LwfrFormula derivative;
    assert_int_equal(lwfr_formula_derive(pool, parse(text), LWFR_INPUT_X, &derivative, &error),
                     LWFR_INVALID_INPUT);
    assert_non_null(strstr(error.message, "too large"));
    free(text);
}

TEST(a_sum_of_thousands_of_modes_works) {
    enum { MODES = 5000 };
    char *text = repeat("sin(#*x)/#+", "", MODES);
    double slope = 0.5 + sin((MODES + 0.5) * 0.75) / (2 * sin(0.75 / 2));
    assert_value("the slope", derive(parse(text), LWFR_INPUT_X), 0.75, slope, 1e-11);
    free(text);
}

/* pN is p(N-1) + p(N-1), parsed anew at each use, and p0 is x. */
static LwfrStatus resolve_doubling(void *context, const char *name, LwfrFormula *formula,
                                   LwfrError *failure) {
    long level = strtol(name + 1, NULL, 10);
    if (level == 0) {
        return resolve_input(NULL, "x", formula, failure);
    }
    char text[64];
    snprintf(text, sizeof text, "p%ld + p%ld", level - 1, level - 1);
    return lwfr_formula_parse(pool, text, context, formula, failure);
}

static LwfrScope doubling = {.resolve = resolve_doubling, .context = &doubling};

static void *parse_deep_parameters(void *status) {
    LwfrFormula formula;
    *(LwfrStatus *)status = lwfr_formula_parse(pool, "p100000", &doubling, &formula, &error);
    return NULL;
}

TEST(parameters_count_towards_the_limits_on_a_small_stack) {
    LwfrFormula formula;
    assert_int_equal(lwfr_formula_parse(pool, "p10", &doubling, &formula, &error), LWFR_OK);
    assert_value("p10", formula, 1, 1024, 0);
    assert_refused("p60", &doubling, "too long");

    pthread_attr_t attributes;
    pthread_t thread;
    LwfrStatus status = LWFR_OK;
    pthread_attr_init(&attributes);
    assert_int_equal(pthread_attr_setstacksize(&attributes, (size_t)256 * 1024), 0);
    assert_int_equal(pthread_create(&thread, &attributes, parse_deep_parameters, &status), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    assert_int_equal(status, LWFR_INVALID_INPUT);
    assert_non_null(strstr(error.message, "nested more than"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FORMULA_TEST(constants_fold_by_the_rules_of_precedence),
        FORMULA_TEST(equal_expressions_are_one_node),
        FORMULA_TEST(other_languages_are_understood),
        FORMULA_TEST(what_is_not_understood_gets_the_right_advice),
        FORMULA_TEST(gradients_of_place_and_time_are_exact),
        FORMULA_TEST(mistakes_are_named_with_their_column),
        FORMULA_TEST(function_names_are_reserved_but_not_common_parameters),
        FORMULA_TEST(nesting_and_length_are_bounded),
        FORMULA_TEST(a_derivative_counts_towards_the_size),
        FORMULA_TEST(a_sum_of_thousands_of_modes_works),
        FORMULA_TEST(parameters_count_towards_the_limits_on_a_small_stack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
