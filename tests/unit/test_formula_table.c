#include "solver/formula/table.h"
#include "tests/unit/formula_fixture.h"

TEST(programs_read_tables_at_every_width_without_the_pool) {
    static const double rows[] = {4, 2, 1}, values[] = {0, 4, 3};
    static const double x[] = {-INFINITY, 0, 1, 1.5, 2, 3, 4, 9, INFINITY, NAN};
    static const double expected[][3] = {{3, 0},  {3, 0},  {3, 0.5}, {3.5, 1}, {4, -0.5},
                                         {2, -2}, {0, -1}, {0, 0},   {0, 0}};
    int number = 0;
    assert_int_equal(lwfr_table_declare(pool, "f", &number, &error), LWFR_OK);
    assert_int_equal(lwfr_table_fill(pool, number,
                                     &(LwfrTableData){{COUNT(rows), 1}, {rows, NULL}, values},
                                     &error),
                     LWFR_OK);
    LwfrFormula outputs[3] = {parse("f(x)")};
    outputs[1] = derive(outputs[0], LWFR_INPUT_X);
    outputs[2] = derive(outputs[1], LWFR_INPUT_X);
    LwfrSampler *samplers[LWFR_SIMD_COUNT] = {NULL};
    int widths = (int)lwfr_simd_widest() + 1;
    for (int simd = 0; simd < widths; simd++) {
        assert_int_equal(
            lwfr_sampler_create(pool, outputs, 3, (LwfrSimd)simd, &samplers[simd], &error),
            LWFR_OK);
    }
    lwfr_formulas_destroy(pool);
    pool = NULL;
    for (int simd = 0; simd < widths; simd++) {
        double found[COUNT(x)][3];
        lwfr_sampler_run_at(samplers[simd], 0, (const double *[]){x, NULL, NULL}, COUNT(x),
                            found[0]);
        lwfr_sampler_destroy(samplers[simd]);
        assert_memory_equal(found, expected, sizeof expected);
        assert_true(isnan(found[COUNT(x) - 1][0]) && isnan(found[COUNT(x) - 1][1]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FORMULA_TEST(programs_read_tables_at_every_width_without_the_pool),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
