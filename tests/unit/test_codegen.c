/* Generated code against the interpreter, on random formulas. */
#include "tests/unit/random_formulas.h"

#include "solver/codegen/code.h"
#include "solver/codegen/parts.h"
#include "solver/compile/compile.h"
#include "solver/formula/substitute.h"

enum { FUNCTIONS = 12, EACH = 25, VECTORS = 4, VALUES = VECTORS * LWFR_MAX_LANES };

typedef struct {
    _Alignas(LWFR_VECTOR_ALIGNMENT) double values[VALUES];
} Column;

typedef struct {
    LwfrFormula formulas[EACH];
    Column inputs[2];
    double t;
    bool trusted[EACH][VALUES]; /* rounding does not matter there */
    char texts[EACH][TEXT_SIZE];
} Batch;

static Batch batches[FUNCTIONS];

static void draw_batch(Batch *batch) {
    batch->t = between(0, 2);
    for (int i = 0; i < VALUES; i++) {
        batch->inputs[0].values[i] = i == 0 ? 0 : between(-2, 2);
        batch->inputs[1].values[i] = between(0, 1);
    }
    for (int k = 0; k < EACH; k++) {
        const Term *term = draw(1 + k % MAX_DEPTH, batch->texts[k]);
        batch->formulas[k] = parse(batch->texts[k]);
        for (int i = 0; i < VALUES; i++) {
            Walk walk = {
                .inputs = {batch->inputs[0].values[i], batch->inputs[1].values[i], batch->t}};
            Real value;
            batch->trusted[k][i] = reference_value(term, walk, &value) && i > 0;
        }
    }
}

static void run(LwfrStage stage, LwfrSimd simd, Batch *batch, Column *results) {
    static _Alignas(LWFR_VECTOR_ALIGNMENT) char scratch[1 << 20];
    size_t lanes = (size_t)lwfr_simd_lanes(simd);
    LwfrColumn given[] = {{batch->inputs[0].values, lanes}, {batch->inputs[1].values, lanes}};
    LwfrColumn outputs[EACH];
    for (int k = 0; k < EACH; k++) {
        outputs[k] = (LwfrColumn){results[k].values, lanes};
    }
    lwfr_stage_run(stage, batch->t, given, outputs, VALUES / lanes, scratch);
}

static LwfrProgramSpec spec_of(const Batch *batch, LwfrSimd simd) {
    static LwfrFormula place[2];
    place[0] = lwfr_formula_input(LWFR_INPUT_X);
    place[1] = lwfr_formula_input(LWFR_INPUT_Y);
    return (LwfrProgramSpec){place, 2, batch->formulas, EACH, simd};
}

static void write_stage(LwfrCode *code, const char *name, const Batch *batch, LwfrSimd simd) {
    LwfrProgramSpec spec = spec_of(batch, simd);
    lwfr_code_stage(code, name, &spec);
}

/* Statements in a stage's clothes, with x for the state and y for the place. */
static void write_statements(LwfrCode *code, const char *name, const Batch *batch, LwfrSimd simd) {
    (void)simd;
    lwfr_code_share_divisors(code, batch->formulas, EACH);
    lwfr_code_print(
        code,
        "void %s(const LwfrBindings *bindings, double t, const LwfrColumn *given, "
        "const LwfrColumn *outputs, size_t vectors, void *scratch) {\n"
        "for (size_t i = 0; i < vectors; i++) {\n"
        "Vec u[] = {*column_at(given, i)}, at[] = {{0}, *column_at(given + 1, i)}, out[%d];\n",
        name, EACH);
    lwfr_code_statements(code, batch->formulas, EACH);
    lwfr_code_print(code, "for (int k = 0; k < %d; k++) *column_at(outputs + k, i) = out[k];\n}}\n",
                    EACH);
}

static void check_batch(LwfrStage compiled, LwfrSimd simd, Batch *batch, bool exact) {
    LwfrProgramSpec spec = spec_of(batch, simd);
    const LwfrFormula state[] = {lwfr_formula_input(LWFR_INPUT_CONSERVED),
                                 lwfr_formula_input(LWFR_INPUT_Y)};
    spec.given = exact ? spec.given : state;
    LwfrProgram *program;
    assert_int_equal(lwfr_program_create(pool, &spec, &program, &error), LWFR_OK);
    Column expected[EACH], found[EACH];
    run(lwfr_program_stage(program), simd, batch, expected);
    run(compiled, simd, batch, found);
    lwfr_program_destroy(program);
    for (int k = 0; k < EACH; k++) {
        for (int i = 0; i < VALUES; i++) {
            double a = found[k].values[i], b = expected[k].values[i];
            bool same = a == b || (isnan(a) && isnan(b));
            if (!same && (exact || (batch->trusted[k][i] && !near(a, b, 1e-12)))) {
                fail_msg("%s is %.17g compiled, and %.17g interpreted", batch->texts[k], a, b);
            }
        }
    }
}

static void check(LwfrSimd simd, void (*write)(LwfrCode *, const char *, const Batch *, LwfrSimd)) {
    LwfrCode *code;
    char names[FUNCTIONS][16];
    assert_int_equal(lwfr_code_create(pool, simd, &code, &error), LWFR_OK);
    for (int n = 0; n < FUNCTIONS; n++) {
        snprintf(names[n], sizeof names[n], "batch%d", n);
        write(code, names[n], &batches[n], simd);
    }
    const char *text;
    const LwfrBindings *bindings;
    LwfrModule *module;
    assert_int_equal(lwfr_code_finish(code, &text, &bindings, &error), LWFR_OK);
    if (lwfr_module_load(text, simd, &module, &error) != LWFR_OK) {
        fail_msg("%s", error.message);
    }
    for (int n = 0; n < FUNCTIONS; n++) {
        LwfrStage compiled = {(LwfrEvaluator *)lwfr_module_symbol(module, names[n]), bindings};
        check_batch(compiled, simd, &batches[n], write == write_stage);
    }
    lwfr_module_close(module);
    lwfr_code_destroy(code);
}

TEST(a_compiled_stage_gives_the_bits_of_the_interpreter) {
    for (LwfrSimd simd = 0; simd <= lwfr_simd_widest(); simd++) {
        for (int n = 0; n < FUNCTIONS; n++) {
            draw_batch(&batches[n]);
        }
        check(simd, write_stage);
    }
}

TEST(compiled_physics_differs_only_by_rounding) {
    LwfrFormula images[LWFR_INPUT_COUNT] = {[LWFR_INPUT_X] =
                                                lwfr_formula_input(LWFR_INPUT_CONSERVED)};
    for (int n = 0; n < FUNCTIONS; n++) {
        draw_batch(&batches[n]);
        assert_int_equal(lwfr_formula_substitute(pool, images, batches[n].formulas, EACH, &error),
                         LWFR_OK);
    }
    check(lwfr_simd_widest(), write_statements);
}

TEST(fluxes_share_a_part_however_they_are_written) {
    const char *const fluxes[] = {"x*(rho/x)", "(rho + x)^2 + sin(2*x)",
                                  "-2*(sin(x + x) + x*x + rho*(rho + 2*x))",
                                  "(rho + x)^2 + sin(x)"};
    LwfrLawSpec spec = {.dimensions = 1, .variable_count = 4};
    for (int v = 0; v < 4; v++) {
        spec.flux[0][v] = parse(fluxes[v]);
    }
    LwfrParts parts;
    assert_int_equal(lwfr_parts_find(pool, &spec, &parts, &error), LWFR_OK);
    assert_int_equal(parts.count, 2);
    const LwfrFluxTerm expected[] = {{0, 1}, {4, 1}, {4, -2}, {5, 1}};
    for (int v = 0; v < 4; v++) {
        assert_int_equal(parts.flux[0][v].term, expected[v].term);
        assert_true(parts.flux[0][v].factor == expected[v].factor);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FORMULA_TEST(a_compiled_stage_gives_the_bits_of_the_interpreter),
        FORMULA_TEST(compiled_physics_differs_only_by_rounding),
        FORMULA_TEST(fluxes_share_a_part_however_they_are_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
