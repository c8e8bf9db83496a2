/* What the tests of formulas share: a fresh pool for each test, and a scope of x, y, t and rho. */
#ifndef LWFR_TESTS_UNIT_FORMULA_FIXTURE_H
#define LWFR_TESTS_UNIT_FORMULA_FIXTURE_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "solver/formula/program.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define FORMULA_TEST(test) cmocka_unit_test_setup_teardown(test, create_pool, destroy_pool)
#define TEST(name) static void name(__attribute__((unused)) void **state)

static LwfrFormulas *pool;
static LwfrError error;
static const char *const input_names[] = {"x", "y", "t", "rho"};

static LwfrStatus resolve_input(void *context, const char *name, LwfrFormula *formula,
                                LwfrError *failure) {
    (void)context;
    (void)failure;
    *formula = LWFR_NO_FORMULA;
    for (size_t i = 0; i < COUNT(input_names); i++) {
        if (strcmp(name, input_names[i]) == 0) {
            *formula = lwfr_formula_input(i < 2 ? (int)i : (int)i + 1);
        }
    }
    return LWFR_OK;
}

static const LwfrScope scope = {
    .resolve = resolve_input, .names = input_names, .name_count = COUNT(input_names)};

static int create_pool(void **state) {
    (void)state;
    return lwfr_formulas_create(&pool, &error);
}

static int destroy_pool(void **state) {
    (void)state;
    lwfr_formulas_destroy(pool);
    return 0;
}

static inline LwfrFormula parse(const char *text) {
    LwfrFormula formula;
    if (lwfr_formula_parse(pool, text, &scope, &formula, &error) != LWFR_OK) {
        fail_msg("%.200s: %s", text, error.message);
    }
    return formula;
}

static inline LwfrFormula derive(LwfrFormula formula, int input) {
    LwfrFormula derivative;
    assert_int_equal(lwfr_formula_derive(pool, formula, input, &derivative, &error), LWFR_OK);
    return derivative;
}

static inline void sample(const LwfrFormula *formulas, size_t formula_count, LwfrSimd simd,
                          double t, const double *x, const double *y, size_t count,
                          double *values) {
    LwfrSampler *sampler;
    assert_int_equal(lwfr_sampler_create(pool, formulas, formula_count, simd, &sampler, &error),
                     LWFR_OK);
    lwfr_sampler_run_at(sampler, t, (const double *[]){x, y, NULL}, count, values);
    lwfr_sampler_destroy(sampler);
}

/* At every width, for y = 0 and t = 0. */
static inline void assert_value(const char *label, LwfrFormula formula, double x, double expected,
                                double tolerance) {
    for (LwfrSimd simd = 0; simd <= lwfr_simd_widest(); simd++) {
        double value;
        sample(&formula, 1, simd, 0, &x, NULL, 1, &value);
        if (!(isnan(expected) ? isnan(value) : fabs(value - expected) <= tolerance)) {
            fail_msg("%s at x = %g is %.17g on %s, not %.17g", label, x, value,
                     lwfr_simd_name(simd), expected);
        }
    }
}

#endif
