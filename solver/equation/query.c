#include "solver/equation/query.h"

#include "solver/try.h"

/* The scratch space is taken from the stack, where a kernel may need four times as much. */
enum { MAX_SCRATCH_BYTES = 1 << 17, MAX_GIVEN = LWFR_AXES + LWFR_MAX_VARIABLES };

typedef double Pair __attribute__((vector_size(2 * sizeof(double))));

LwfrStatus lwfr_query_compile(const LwfrFormulas *formulas, const LwfrFormula *list, int count,
                              int variable_count, LwfrQuery *query, LwfrError *error) {
    *query = (LwfrQuery){.variable_count = variable_count};
    if (count == 0) {
        return LWFR_OK;
    }
    LwfrFormula given[MAX_GIVEN];
    LwfrInputs inputs = 0;
    for (int i = 0; i < count; i++) {
        inputs |= lwfr_formula_inputs(formulas, list[i]);
    }
    while ((inputs & LWFR_USES_SPACE) >> query->axis_count != 0) {
        query->axis_count++;
    }
    int axes = query->axis_count;
    for (int i = 0; i < axes + variable_count; i++) {
        given[i] =
            lwfr_formula_input(i < axes ? LWFR_INPUT_X + i : LWFR_INPUT_CONSERVED + i - axes);
    }
    LwfrProgramSpec spec = {given, (size_t)(axes + variable_count), list, (size_t)count,
                            LWFR_SIMD_BASELINE};
    LWFR_TRY(lwfr_program_create(formulas, &spec, &query->program, error));
    if (lwfr_program_scratch_size(query->program) > MAX_SCRATCH_BYTES) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "the equation's formulas are too large: they keep too many intermediate "
                         "values at once");
    }
    query->count = count;
    return LWFR_OK;
}

void lwfr_query_clear(LwfrQuery *query) {
    lwfr_program_destroy(query->program);
    *query = (LwfrQuery){0};
}

void lwfr_query_run(const LwfrQuery *query, const double *u, const double *place, double t,
                    double *values) {
    if (query->count == 0) {
        return;
    }
    Pair inputs[MAX_GIVEN];
    Pair answers[LWFR_MAX_QUERY];
    LwfrColumn given[MAX_GIVEN];
    LwfrColumn outputs[LWFR_MAX_QUERY];
    for (int i = 0; i < query->axis_count + query->variable_count; i++) {
        double value = i < query->axis_count ? place[i] : u[i - query->axis_count];
        inputs[i] = (Pair){value, value};
        given[i] = (LwfrColumn){(double *)&inputs[i], 2};
    }
    for (int i = 0; i < query->count; i++) {
        outputs[i] = (LwfrColumn){(double *)&answers[i], 2};
    }
    _Alignas(LWFR_VECTOR_ALIGNMENT) char scratch[MAX_SCRATCH_BYTES];
    lwfr_program_run(query->program, t, given, outputs, 1, scratch);
    for (int i = 0; i < query->count; i++) {
        values[i] = answers[i][0];
    }
}
