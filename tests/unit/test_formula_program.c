/* Evaluation at awkward points, programs' columns, and hoisting. */
#include "solver/formula/operation.h"
#include "tests/unit/formula_fixture.h"

TEST(awkward_points_have_the_right_value_and_slope) {
    static const struct {
        const char *text;
        double x, value, slope;
    } cases[] = {
        {"x > 0 ? sqrt(x) : 0", -1, 0, 0},
        {"x != 0 ? sin(x)/x : 1", 0, 1, 0},
        {"x > 0 && log(x)", -1, 0, 0},
        {"t > 0.033 ? 10*x : 0", 2, 0, 0},
        {"t < 0.033 ? 10*x : 0", 2, 20, 10},
        {"x^2", 0, 0, 0},
        {"x^3", -2, -8, 12},
        {"x^-2", -2, 0.25, 0.25},
        {"x^17", -1, -1, 17},
        {"x^1.5", 0, 0, 0},
        {"x^t", 0, 1, 0},
        {"0^x", 2, 0, 0},
        {"x*sqrt(x)", 0, 0, 0},
        {"sqrt(max(x, 0))", -1, 0, 0},
        {"exp(-sqrt(x^2 + y^2)^2)", 0, 1, 0},
        {"hypot(x, y)", 0, 0, 0},
        {"abs(x)", 0, 0, 0},
        {"max(x, 0)", 0, 0, 0.5},
        {"max(1, sqrt(x))", -1, 1, 0},
        {"min(sqrt(x), 1)", -1, 1, 0},
        {"exp(-1/x^2)", 0, 0, 0},
        {"exp(-x^2)", 100, 0, 0},
        {"j1(x)", 0, 0, 0.5},
        {"x*x - 0.1*0.1", 0.1, 0, 0.2},
        {"0*sqrt(x)", -1, NAN, 0},
        {"exp(sqrt(x))", -1, NAN, NAN},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        LwfrFormula formula = parse(cases[i].text);
        assert_value(cases[i].text, formula, cases[i].x, cases[i].value, 0);
        assert_value(cases[i].text, derive(formula, LWFR_INPUT_X), cases[i].x, cases[i].slope, 0);
    }
}

TEST(what_cannot_be_computed_is_refused) {
    LwfrFormula formula = parse("rho*digamma(x)");
    LwfrSampler *sampler;
    assert_int_equal(lwfr_sampler_create(pool, &formula, 1, LWFR_SIMD_BASELINE, &sampler, &error),
                     LWFR_INVALID_INPUT);
    assert_non_null(strstr(error.message, "depends on the solution"));
    assert_int_equal(lwfr_formula_derive(pool, formula, LWFR_INPUT_X, &formula, &error),
                     LWFR_INVALID_INPUT);
    assert_string_equal(error.message, "the derivative of digamma is not available");
}

/* The library's vector functions take other paths for huge and special arguments. */
TEST(a_point_does_not_depend_on_its_companions) {
    static const double x[] = {0.3, 1e300, -0.7,     NAN,    2.5, -800, 1e9,
                               0,   17,    INFINITY, 1e-310, 0.9, 1e5};
    for (LwfrOp op = 0; op < OP_COUNT; op++) {
        if (lwfr_operations[op].name == NULL) {
            continue;
        }
        char text[32];
        snprintf(text, sizeof text, "%s(x%s)", lwfr_operations[op].name,
                 lwfr_operation_arity(op) == 2 ? ", 1.7" : "");
        LwfrFormula formula = parse(text);
        for (LwfrSimd simd = 0; simd <= lwfr_simd_widest(); simd++) {
            double together[COUNT(x)], alone;
            sample(&formula, 1, simd, 0, x, NULL, COUNT(x), together);
            for (size_t i = 0; i < COUNT(x); i++) {
                sample(&formula, 1, simd, 0, &x[i], NULL, 1, &alone);
                if (alone != together[i] && !(isnan(alone) && isnan(together[i]))) {
                    fail_msg("%s at %g on %s", text, x[i], lwfr_simd_name(simd));
                }
            }
        }
    }
}

enum { VECTORS = 150, OUTPUTS = 8, WIDTH = 1 + OUTPUTS + 1 };

/* Each row holds a vector of exp(x), one of each output, and one that must be left alone. */
static void check_columns(const LwfrProgram *program, size_t lanes) {
    static _Alignas(LWFR_VECTOR_ALIGNMENT) double rows[VECTORS * WIDTH * LWFR_MAX_LANES];
    _Alignas(LWFR_VECTOR_ALIGNMENT) double rho[LWFR_MAX_LANES] = {1, 2, 3, 4, 5, 6, 7, 8};
    LwfrColumn given[] = {{rows, WIDTH * lanes}, {rho, 0}};
    LwfrColumn outputs[OUTPUTS];
    for (size_t i = 0; i < OUTPUTS; i++) {
        outputs[i] = (LwfrColumn){rows + (1 + i) * lanes, WIDTH * lanes};
    }
    for (size_t i = 0; i < COUNT(rows); i++) {
        rows[i] = (double)i;
    }
    void *scratch = aligned_alloc(LWFR_VECTOR_ALIGNMENT, lwfr_program_scratch_size(program));
    lwfr_program_run(program, 3, given, outputs, 0, scratch);
    assert_true(rows[lanes] == (double)lanes);
    lwfr_program_run(program, 3, given, outputs, VECTORS, scratch);
    free(scratch);
    for (size_t point = 0; point < VECTORS * lanes; point++) {
        size_t first = point / lanes * WIDTH * lanes + point % lanes;
        double e = (double)first, r = rho[point % lanes];
        double expected[WIDTH] = {e,
                                  e * r,
                                  e * r + 10,
                                  e * r,
                                  r,
                                  0,
                                  7,
                                  10,
                                  (e - r) / (e + r),
                                  e + (double)((WIDTH - 1) * lanes)};
        for (size_t i = 0; i < WIDTH; i++) {
            assert_true(rows[first + i * lanes] == expected[i]);
        }
    }
}

TEST(programs_read_and_write_strided_columns) {
    const LwfrFormula given[] = {parse("exp(x)"), parse("rho")};
    const LwfrFormula outputs[OUTPUTS] = {
        parse("exp(x)*rho"), parse("exp(x)*rho + (t^2 + 1)"),
        parse("exp(x)*rho"), parse("rho"),
        LWFR_NO_FORMULA,     parse("7"),
        parse("t^2 + 1"),    parse("(exp(x) - rho)/(exp(x) + rho)"),
    };
    for (LwfrSimd simd = 0; simd <= lwfr_simd_widest(); simd++) {
        const LwfrProgramSpec spec = {given, COUNT(given), outputs, OUTPUTS, simd};
        LwfrProgram *program;
        assert_int_equal(lwfr_program_create(pool, &spec, &program, &error), LWFR_OK);
        check_columns(program, (size_t)lwfr_simd_lanes(simd));
        lwfr_program_destroy(program);
    }
}

TEST(the_sampler_takes_any_count) {
    enum { POINTS = 601 };
    double x[POINTS], values[POINTS + 1][2] = {[POINTS] = {-1}};
    for (int i = 0; i < POINTS; i++) {
        x[i] = i;
    }
    const LwfrFormula formulas[] = {parse("x + t"), parse("x*y")};
    sample(formulas, 2, lwfr_simd_widest(), 0.5, x, x, POINTS, values[0]);
    for (int i = 0; i < POINTS; i++) {
        assert_true(values[i][0] == i + 0.5 && values[i][1] == i * i);
    }
    assert_true(values[POINTS][0] == -1);
}

TEST(hoisting_finds_the_largest_known_parts_costliest_first) {
    const LwfrFormula roots[] = {parse("rho*exp(-x^2) + sin(t)*(x + y) + x*rho"), LWFR_NO_FORMULA,
                                 parse("sin(x)*cos(y)"), parse("exp(-x^2)"), parse("2")};
    const LwfrFormula expected[] = {parse("sin(x)*cos(y)"), parse("exp(-x^2)"), parse("x + y")};
    LwfrFormula parts[5];
    size_t count;
    for (size_t capacity = 0; capacity <= COUNT(parts); capacity++) {
        assert_int_equal(lwfr_formula_hoist(pool, roots, COUNT(roots), LWFR_USES_SPACE, parts,
                                            capacity, &count, &error),
                         LWFR_OK);
        assert_int_equal(count, capacity < COUNT(expected) ? capacity : COUNT(expected));
        assert_memory_equal(parts, expected, count * sizeof *parts);
    }
    lwfr_formula_hoist(pool, roots, 1, LWFR_USES_SPACE | LWFR_USES_TIME, parts, 5, &count, &error);
    assert_int_equal(count, 2);
    assert_int_equal(parts[0], parse("sin(t)*(x + y)"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FORMULA_TEST(awkward_points_have_the_right_value_and_slope),
        FORMULA_TEST(what_cannot_be_computed_is_refused),
        FORMULA_TEST(a_point_does_not_depend_on_its_companions),
        FORMULA_TEST(programs_read_and_write_strided_columns),
        FORMULA_TEST(the_sampler_takes_any_count),
        FORMULA_TEST(hoisting_finds_the_largest_known_parts_costliest_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
