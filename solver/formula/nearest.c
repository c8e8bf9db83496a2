#include "solver/formula/nearest.h"

#include <stdlib.h>

#include "solver/formula/graph.h"
#include "solver/try.h"

/* Reads a new table with no name at `argument`. Its places or its values are NULL, and stand for
 * 0, 1, 2 and so on. */
static LwfrStatus look_up(LwfrFormulas *formulas, LwfrTableData data, LwfrFormula argument,
                          LwfrFormula *formula, LwfrError *error) {
    int number = 0;
    LWFR_TRY(lwfr_table_declare(formulas, "", &number, error));
    double *counting = calloc(data.count[0], sizeof *counting);
    if (counting == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    for (size_t i = 0; i < data.count[0]; i++) {
        counting[i] = (double)i;
    }
    *(data.values == NULL ? &data.values : &data.places[0]) = counting;
    LwfrStatus status = lwfr_table_fill(formulas, number, &data, error);
    free(counting);
    LWFR_TRY(status);
    *formula = lwfr_graph_table(formulas, OP_TABLE, (uint64_t)number, argument, LWFR_NO_FORMULA);
    return lwfr_graph_check(formulas, *formula, error);
}

LwfrStatus lwfr_nearest_index(LwfrFormulas *formulas, const size_t *count,
                              const double *const *places, LwfrFormula *index, LwfrError *error) {
    size_t stride = 1;
    *index = lwfr_graph_constant(formulas, 0);
    for (int a = 0; a < LWFR_AXES; stride *= count[a++]) {
        LwfrFormula along = LWFR_NO_FORMULA;
        if (count[a] > 1) {
            LWFR_TRY(look_up(formulas,
                             (LwfrTableData){.count = {count[a], 1}, .places = {places[a]}},
                             lwfr_formula_input(LWFR_INPUT_X + a), &along, error));
            along = lwfr_graph_binary(formulas, OP_MULTIPLY,
                                      lwfr_graph_unary(formulas, OP_ROUND, along),
                                      lwfr_graph_constant(formulas, (double)stride));
            *index = lwfr_graph_binary(formulas, OP_ADD, *index, along);
        }
    }
    return lwfr_graph_check(formulas, *index, error);
}

LwfrStatus lwfr_nearest_value(LwfrFormulas *formulas, const double *values, size_t count,
                              LwfrFormula index, LwfrFormula *value, LwfrError *error) {
    return look_up(formulas, (LwfrTableData){.count = {count, 1}, .values = values}, index, value,
                   error);
}
