/* Any text is either refused with a message, or is a formula that can be differentiated, and whose
 * value at a point depends neither on the point's place in a block nor on what else is computed. */
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/formula/program.h"

enum { POINTS = 11, INPUTS = LWFR_INPUT_T + 1, OUTPUTS = 1 + INPUTS + 1 };

static const char *const names[INPUTS] = {
    [LWFR_INPUT_X] = "x", [LWFR_INPUT_Y] = "y", [LWFR_INPUT_Z] = "z", [LWFR_INPUT_T] = "t"};

/* The examples' parameters have short names. Those are constants here, and the rest unknown. */
static LwfrStatus resolve(void *context, const char *name, LwfrFormula *formula, LwfrError *error) {
    for (int input = 0; input < INPUTS; input++) {
        if (strcmp(name, names[input]) == 0) {
            *formula = lwfr_formula_input(input);
            return LWFR_OK;
        }
    }
    *formula = LWFR_NO_FORMULA;
    return strlen(name) <= 2 ? lwfr_formula_constant(context, name[0] / 64.0, formula, error)
                             : LWFR_OK;
}

static void check_status(LwfrStatus status, const LwfrError *error) {
    assert(status == LWFR_OK || (status == LWFR_INVALID_INPUT && error->message[0] != '\0'));
}

static LwfrSampler *compile(const LwfrFormulas *formulas, const LwfrFormula *outputs, size_t count,
                            LwfrSimd simd) {
    LwfrSampler *sampler = NULL;
    LwfrError error;
    LwfrStatus status = lwfr_sampler_create(formulas, outputs, count, simd, &sampler, &error);
    assert(status == LWFR_OK);
    return sampler;
}

static void evaluate(const LwfrFormulas *formulas, const LwfrFormula *outputs, LwfrSimd simd) {
    static const double x[POINTS] = {0, 0.5, -1, 2, 1e-310, -1e300, 710, -0.0, 3, INFINITY, NAN};
    static const double y[POINTS] = {0, -2, 0.25, 2, 1, 1e300, -710, 7, 1e18, -3, 1};
    double together[POINTS][OUTPUTS];
    LwfrSampler *all = compile(formulas, outputs, OUTPUTS, simd);
    lwfr_sampler_run_at(all, 0.75, (const double *[]){x, y, NULL}, POINTS, together[0]);
    lwfr_sampler_destroy(all);

    LwfrSampler *first = compile(formulas, outputs, 1, simd);
    for (int i = 0; i < POINTS; i++) {
        double alone = 0;
        lwfr_sampler_run_at(first, 0.75, (const double *[]){&x[i], &y[i], NULL}, 1, &alone);
        assert(alone == together[i][0] || (isnan(alone) && isnan(together[i][0])));
    }
    lwfr_sampler_destroy(first);
}

static void exercise(LwfrFormulas *formulas, LwfrFormula formula) {
    LwfrFormula outputs[OUTPUTS] = {formula};
    LwfrError error = {0};
    for (int input = 0; input < INPUTS; input++) {
        check_status(lwfr_formula_derive(formulas, formula, input, &outputs[1 + input], &error),
                     &error);
        assert(!(lwfr_formula_inputs(formulas, outputs[1 + input]) &
                 ~lwfr_formula_inputs(formulas, formula)));
    }
    size_t count = 0;
    check_status(lwfr_formula_hoist(formulas, outputs, 1 + INPUTS, LWFR_USES_SPACE,
                                    &outputs[1 + INPUTS], 1, &count, &error),
                 &error);
    assert(!(lwfr_formula_inputs(formulas, outputs[1 + INPUTS]) & LWFR_USES_TIME));
    for (int simd = 0; simd <= (int)lwfr_simd_widest(); simd++) {
        evaluate(formulas, outputs, (LwfrSimd)simd);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    LwfrFormulas *formulas = NULL;
    LwfrError error = {0};
    LwfrStatus status = lwfr_formulas_create(&formulas, &error);
    assert(text != NULL && status == LWFR_OK);
    const LwfrScope scope = {
        .resolve = resolve, .context = formulas, .names = names, .name_count = INPUTS};
    LwfrFormula formula = LWFR_NO_FORMULA;
    status = lwfr_formula_parse(formulas, text, &scope, &formula, &error);
    check_status(status, &error);
    assert((status == LWFR_OK) == (formula != LWFR_NO_FORMULA));
    if (status == LWFR_OK) {
        exercise(formulas, formula);
    }
    lwfr_formulas_destroy(formulas);
    free(text);
    return 0;
}
