#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

#include "solver/output/decimal.h"

static void assert_like_printf(double value) {
    char ours[LWFR_DECIMAL_SIZE];
    char theirs[LWFR_DECIMAL_SIZE];
    *lwfr_decimal_format(value, ours) = '\0';
    snprintf(theirs, sizeof theirs, "%.17g", value);
    assert_string_equal(ours, theirs);
}

static void special_values_match_printf(void **state) {
    (void)state;
    const double values[] = {0, 0.5, 0.1, 120, 1.5e-5, 5e-324, 1.7e308, INFINITY, NAN};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        assert_like_printf(values[i]);
        assert_like_printf(-values[i]);
    }
}

static void powers_and_their_neighbours_match_printf(void **state) {
    (void)state;
    for (int power = -150; power <= 150; power++) {
        const double values[] = {pow(10, power), ldexp(1, power)};
        for (int i = 0; i < 2; i++) {
            assert_like_printf(nextafter(values[i], 0));
            assert_like_printf(values[i]);
            assert_like_printf(nextafter(values[i], INFINITY));
        }
    }
}

static void random_values_match_printf(void **state) {
    (void)state;
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < 200000; i++) {
        assert_like_printf((erand48(seed) - 0.5) * pow(10, 90 * erand48(seed) - 45));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(special_values_match_printf),
        cmocka_unit_test(powers_and_their_neighbours_match_printf),
        cmocka_unit_test(random_values_match_printf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
