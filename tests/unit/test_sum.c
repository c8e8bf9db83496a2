#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "solver/parallel/sum.h"

static void a_term_of_any_size_survives_those_that_cancel(void **unused) {
    (void)unused;
    for (int exponent = -1074; exponent < 1023; exponent++) {
        double term = ldexp(exponent % 2 ? -M_SQRT2 : M_SQRT2, exponent);
        LwfrSum sum = {0};
        LwfrSum other = {0};
        lwfr_sum_add(&sum, DBL_MAX);
        lwfr_sum_add(&sum, term);
        lwfr_sum_add(&other, -DBL_MAX);
        lwfr_sums_join(&sum, &other, 1);
        assert_true((double)lwfr_sum_value(&sum) == term);
    }
}

static void a_term_that_is_not_finite_spoils_the_sum(void **unused) {
    (void)unused;
    LwfrSum sum = {0};
    LwfrSum other = {0};
    lwfr_sum_add(&other, INFINITY);
    lwfr_sums_join(&sum, &other, 1);
    assert_true(isnan(lwfr_sum_value(&sum)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_term_of_any_size_survives_those_that_cancel),
        cmocka_unit_test(a_term_that_is_not_finite_spoils_the_sum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
