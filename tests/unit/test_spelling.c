#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "solver/spelling.h"

static const char *nearest(const char *word) {
    static const char *const words[] = {"x",      "rho",     "p11",        "E11",
                                        "degree", "limiter", "limit_flux", "cfl_safety"};
    const char *found = lwfr_spelling_nearest(word, words, sizeof words / sizeof *words);
    return found != NULL ? found : "(none)";
}

static void slips_find_their_word(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"degre", "degree"},
        {"degrees", "degree"},
        {"dergee", "degree"},
        {"roh", "rho"},
        {"RHO", "rho"},
        {"e11", "E11"},
        {"X", "x"},
        {"limter", "limiter"},
        {"cfl", "cfl_safety"},
        {"limitflux", "limit_flux"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_string_equal(nearest(cases[i][0]), cases[i][1]);
    }
}

static void distant_words_find_nothing(void **state) {
    (void)state;
    char endless[1000] = {0};
    memset(endless, 'x', sizeof endless - 1);
    assert_string_equal(nearest("z"), "(none)");
    assert_string_equal(nearest(""), "(none)");
    assert_string_equal(nearest("viscosity"), "(none)");
    assert_string_equal(nearest(endless), "(none)");
    assert_null(lwfr_spelling_nearest("rho", NULL, 0));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slips_find_their_word),
        cmocka_unit_test(distant_words_find_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
