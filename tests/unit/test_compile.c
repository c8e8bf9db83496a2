/* Modules within one process. What takes several is in tests/e2e/test_compiling.py. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solver/compile/compile.h"
#include "solver/compile/embedded.h"

static LwfrModule *load(const char *text, LwfrSimd simd) {
    LwfrModule *module = NULL;
    LwfrError error;
    if (lwfr_module_load(text, simd, &module, &error) != LWFR_OK) {
        fail_msg("%s", error.message);
    }
    return module;
}

static int number_in(const LwfrModule *module) {
    const int *number = lwfr_module_symbol(module, "number");
    assert_non_null(number);
    return *number;
}

static void a_module_has_the_headers_and_libm(void **state) {
    (void)state;
    LwfrModule *module = load("#include <math.h>\n"
                              "#include \"solver/vector.h\"\n"
                              "double f(double x) { return cbrt(vec_sqrt(vec_all(x))[1]); }\n",
                              lwfr_simd_widest());
    double (*f)(double) = (double (*)(double))lwfr_module_symbol(module, "f");
    assert_true(f(64) == 2);
    assert_null(lwfr_module_symbol(module, "g"));
    lwfr_module_close(module);
    lwfr_module_close(NULL);
}

static void modules_stay_apart_whether_open_together_or_in_turn(void **state) {
    (void)state;
    LwfrModule *first = load("const int number = 100;", LWFR_SIMD_BASELINE);
    for (LwfrSimd simd = 0; simd <= lwfr_simd_widest(); simd++) {
        LwfrModule *module = load("const int number = LANES;", simd);
        assert_int_equal(number_in(module), lwfr_simd_lanes(simd));
        assert_int_equal(number_in(first), 100);
        lwfr_module_close(module);
    }
    lwfr_module_close(first);
}

static void a_text_that_is_no_module_fails_with_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"const int number = missing;", "missing"},
        {"int f(void) { return undeclared(); }", "undeclared"},
        {"int nowhere(void); int f(void) { return nowhere(); }", "nowhere"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        LwfrModule *module = NULL;
        LwfrError error;
        assert_int_equal(lwfr_module_load(cases[i][0], LWFR_SIMD_BASELINE, &module, &error),
                         LWFR_COMPILER);
        assert_null(module);
        assert_non_null(strstr(error.message, cases[i][1]));
    }
}

static void the_embedded_headers_are_those_of_the_source_tree(void **state) {
    (void)state;
    assert_non_null(lwfr_embedded_headers[0].path);
    for (const LwfrHeader *header = lwfr_embedded_headers; header->path != NULL; header++) {
        FILE *file = fopen(header->path, "re");
        assert_non_null(file);
        for (const char *at = header->text; *at != '\0'; at++) {
            assert_int_equal(fgetc(file), (unsigned char)*at);
        }
        assert_int_equal(fgetc(file), EOF);
        fclose(file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_module_has_the_headers_and_libm),
        cmocka_unit_test(modules_stay_apart_whether_open_together_or_in_turn),
        cmocka_unit_test(a_text_that_is_no_module_fails_with_the_cause),
        cmocka_unit_test(the_embedded_headers_are_those_of_the_source_tree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
