#include "solver/codegen/code.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "solver/formula/code.h"
#include "solver/formula/graph.h"

/* In these, A, B and C stand for the operands, and S for the number of the stage that is called. */
static const char *const EXPRESSIONS[OP_COUNT] = {
    [OP_ADD] = "A + B",
    [OP_SUBTRACT] = "A - B",
    [OP_MULTIPLY] = "rounded_product(A, B)",
    [OP_DIVIDE] = "A / B",
    [OP_NEGATE] = "-A",
    [OP_LESS] = "one_where(A < B)",
    [OP_LESS_EQUAL] = "one_where(A <= B)",
    [OP_EQUAL] = "one_where(A == B)",
    [OP_NOT_EQUAL] = "one_where(A != B)",
    [OP_SELECT] = "vec_select(A != 0, B, C)",
    [OP_CHAIN] = "formula_chain(A, B)",
    [OP_SQRT] = "vec_sqrt(A)",
    [OP_ABS] = "vec_abs(A)",
    [OP_SIGN] = "formula_sign(A)",
    [OP_MIN] = "formula_min(A, B)",
    [OP_MAX] = "formula_max(A, B)",
    [OP_RAISE] = "formula_raise(bindings, S, A, B)",
};
#define CALL "formula_call(bindings, S, A, B)"

/* What is known of a node. Numbers count from 1, and follow the order of the text: handles would
 * change with the job's other formulas. */
typedef struct {
    int local;     /* its variable in the function being written */
    int binding;   /* its parameter, or the stage that it calls */
    int divisions; /* by it */
} Note;

/* A stage's context. */
typedef struct {
    LwfrInstruction instruction;
    LwfrProgram *program;
} Callee;

struct LwfrCode {
    const LwfrFormulas *formulas;
    LwfrSimd simd;
    FILE *stream;
    char *text;
    size_t size;
    LwfrError failure; /* the first */

    Note *notes;
    int local_count;
    double *parameters;
    int parameter_count;
    Callee *callees;
    LwfrStage *stages;
    int stage_count;
    LwfrBindings bindings;
};

/* Beside one for each node, for whole functions that are interpreted. */
enum { SPARE_STAGES = 64 };

LwfrStatus lwfr_code_create(const LwfrFormulas *formulas, LwfrSimd simd, LwfrCode **code,
                            LwfrError *error) {
    size_t nodes = (size_t)formulas->count;
    LwfrCode *made = *code = calloc(1, sizeof *made);
    if (made == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    made->formulas = formulas;
    made->simd = simd;
    made->stream = open_memstream(&made->text, &made->size);
    made->notes = calloc(nodes, sizeof *made->notes);
    made->parameters = calloc(nodes, sizeof *made->parameters);
    made->callees = calloc(nodes + SPARE_STAGES, sizeof *made->callees);
    made->stages = calloc(nodes + SPARE_STAGES, sizeof *made->stages);
    if (!made->stream || !made->notes || !made->parameters || !made->callees || !made->stages) {
        lwfr_code_destroy(made);
        *code = NULL;
        return lwfr_graph_out_of_memory(error);
    }
    lwfr_code_print(made, "#include \"solver/codegen/runtime.h\"\n");
    return LWFR_OK;
}

void lwfr_code_destroy(LwfrCode *code) {
    if (code == NULL) {
        return;
    }
    if (code->stream != NULL) {
        fclose(code->stream);
    }
    for (int i = 0; code->callees != NULL && i < code->stage_count; i++) {
        lwfr_program_destroy(code->callees[i].program);
    }
    free(code->text);
    free(code->notes);
    free(code->parameters);
    free(code->callees);
    free(code->stages);
    free(code);
}

void lwfr_code_print(LwfrCode *code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (vfprintf(code->stream, format, arguments) < 0) {
        lwfr_graph_out_of_memory(&code->failure);
    }
    va_end(arguments);
}

/* The operations among the nodes that are needed. The caller frees it; NULL after a failure. */
static bool *reach(LwfrCode *code, const LwfrFormula *roots, size_t count, const LwfrFormula *given,
                   size_t given_count) {
    bool *reached = lwfr_graph_reach(code->formulas, roots, count, given, given_count);
    if (reached == NULL) {
        lwfr_graph_out_of_memory(&code->failure);
        return NULL;
    }
    for (LwfrFormula formula = 0; formula < code->formulas->count; formula++) {
        reached[formula] &= code->formulas->nodes[formula].op > OP_INPUT;
    }
    return reached;
}

void lwfr_code_share_divisors(LwfrCode *code, const LwfrFormula *roots, size_t count) {
    bool *reached = reach(code, roots, count, NULL, 0);
    for (LwfrFormula formula = 0; reached != NULL && formula < code->formulas->count; formula++) {
        const LwfrNode *node = &code->formulas->nodes[formula];
        code->notes[node->operands[1]].divisions += reached[formula] && node->op == OP_DIVIDE;
    }
    free(reached);
}

size_t lwfr_code_size(LwfrCode *code, const LwfrFormula *roots, size_t count) {
    bool *reached = reach(code, roots, count, NULL, 0);
    size_t size = 0;
    for (LwfrFormula formula = 0; reached != NULL && formula < code->formulas->count; formula++) {
        size += reached[formula];
    }
    free(reached);
    return size;
}

static void print_constant(LwfrCode *code, LwfrFormula formula) {
    const LwfrNode *node = &code->formulas->nodes[formula];
    Note *note = &code->notes[formula];
    if (node->origin == 0 && isfinite(node->value)) {
        lwfr_code_print(code, "vec_all(%a)", node->value);
        return;
    }
    if (note->binding == 0) {
        code->parameters[code->parameter_count] = node->value;
        note->binding = ++code->parameter_count;
    }
    lwfr_code_print(code, "PARAMETER(%d)", note->binding - 1);
}

static void print_value(LwfrCode *code, LwfrFormula formula) {
    const LwfrNode *node = &code->formulas->nodes[formula];
    if (code->notes[formula].local != 0) {
        lwfr_code_print(code, "n%d", code->notes[formula].local);
    } else if (node->op == OP_CONSTANT) {
        print_constant(code, formula);
    } else if (node->data == LWFR_INPUT_T) {
        lwfr_code_print(code, "vec_all(t)");
    } else if (node->data < LWFR_INPUT_T) {
        lwfr_code_print(code, "at[%d]", (int)node->data);
    } else if (node->data >= LWFR_INPUT_PRIMITIVE) {
        lwfr_code_print(code, "w[%d]", (int)node->data - LWFR_INPUT_PRIMITIVE);
    } else {
        lwfr_code_print(code, "u[%d]", (int)node->data - LWFR_INPUT_CONSERVED);
    }
}

static LwfrEvaluator *caller_of(LwfrSimd simd) {
#ifdef __x86_64__
    LwfrEvaluator *const callers[] = {lwfr_call_baseline, lwfr_call_avx2, lwfr_call_avx512};
    return callers[simd];
#else
    (void)simd;
    return lwfr_call_baseline;
#endif
}

/* The stage that applies a node's function. */
static int stage_of(LwfrCode *code, LwfrFormula formula) {
    const LwfrNode *node = &code->formulas->nodes[formula];
    Note *note = &code->notes[formula];
    if (note->binding == 0) {
        LwfrInstruction *instruction = &code->callees[code->stage_count].instruction;
        *instruction = (LwfrInstruction){
            .op = node->op,
            .operands = {{.column = 1}, {.column = 2}},
            .table = lwfr_operation_has_table(node->op) ? code->formulas->tables[node->data] : NULL,
        };
        code->stages[code->stage_count] = (LwfrStage){caller_of(code->simd), instruction};
        note->binding = ++code->stage_count;
    }
    return note->binding - 1;
}

static const char *expression_of(const LwfrCode *code, const LwfrNode *node, bool exact) {
    const LwfrNode *second = &code->formulas->nodes[node->operands[1]];
    if (!exact && node->op == OP_MULTIPLY) {
        return "A * B";
    }
    if (!exact && node->op == OP_DIVIDE &&
        (second->op == OP_CONSTANT || code->notes[node->operands[1]].divisions > 1)) {
        return "A * (1 / B)";
    }
    return EXPRESSIONS[node->op] != NULL ? EXPRESSIONS[node->op] : CALL;
}

static void declare(LwfrCode *code, LwfrFormula formula) {
    code->notes[formula].local = ++code->local_count;
    lwfr_code_print(code, "    const Vec n%d = ", code->local_count);
}

static void print_operation(LwfrCode *code, LwfrFormula formula, bool exact) {
    const LwfrNode *node = &code->formulas->nodes[formula];
    /* The pool orders these operands by handle, and a literal's may be any. */
    bool commutes = node->op == OP_ADD || node->op == OP_MULTIPLY || node->op == OP_CHAIN;
    int swap = commutes && code->formulas->nodes[node->operands[0]].op == OP_CONSTANT;
    declare(code, formula);
    for (const char *c = expression_of(code, node, exact); *c != '\0'; c++) {
        if (*c >= 'A' && *c <= 'C') {
            print_value(code, node->operands[(*c - 'A') ^ swap]);
        } else if (*c == 'S') {
            lwfr_code_print(code, "%d", stage_of(code, formula));
        } else {
            lwfr_code_print(code, "%c", *c);
        }
    }
    lwfr_code_print(code, ";\n");
}

static void forget_locals(LwfrCode *code) {
    for (LwfrFormula formula = 0; formula < code->formulas->count; formula++) {
        code->notes[formula].local = 0;
    }
    code->local_count = 0;
}

static void print_interpreted(LwfrCode *code, const LwfrFormula *roots, size_t count) {
    LwfrFormula given[LWFR_INPUT_COUNT];
    LwfrProgramSpec spec = {given, 0, roots, count, code->simd};
    LwfrInputs inputs = 0;
    for (size_t i = 0; i < count; i++) {
        inputs |= lwfr_formula_inputs(code->formulas, roots[i]);
    }
    lwfr_code_print(code, "    const LwfrColumn given[] = {");
    for (int input = 0; input < LWFR_INPUT_PRIMITIVE + LWFR_PRIMITIVE_BITS; input++) {
        if (input != LWFR_INPUT_T && (inputs & LWFR_USES(input))) {
            given[spec.given_count++] = lwfr_formula_input(input);
            lwfr_code_print(code, "{(double *)&");
            print_value(code, lwfr_formula_input(input));
            lwfr_code_print(code, "}, ");
        }
    }
    lwfr_code_print(code, "{0}};\n    const LwfrColumn outputs[] = {");
    for (size_t i = 0; i < count; i++) {
        lwfr_code_print(code, "{(double *)&out[%zu]}, ", i);
    }
    LwfrProgram **program = &code->callees[code->stage_count].program;
    if (lwfr_program_create(code->formulas, &spec, program, &code->failure) != LWFR_OK) {
        return;
    }
    code->stages[code->stage_count] = lwfr_program_stage(*program);
    lwfr_code_print(code,
                    "};\n    _Alignas(%d) char scratch[%zu];\n"
                    "    lwfr_stage_run(bindings->stages[%d], t, given, outputs, 1, scratch);\n",
                    LWFR_VECTOR_ALIGNMENT, lwfr_program_scratch_size(*program),
                    code->stage_count++);
}

static void print_output(LwfrCode *code, size_t i, LwfrFormula root) {
    lwfr_code_print(code, "    out[%zu] = ", i);
    print_value(code, root);
    lwfr_code_print(code, ";\n");
}

void lwfr_code_statements(LwfrCode *code, const LwfrFormula *roots, size_t count) {
    lwfr_code_statements_with(code, roots, count, NULL, 0);
}

void lwfr_code_statements_with(LwfrCode *code, const LwfrFormula *roots, size_t count,
                               const LwfrFormula *parts, size_t part_count) {
    if (lwfr_code_size(code, roots, count) > LWFR_MAX_COMPILED_SIZE) {
        print_interpreted(code, roots, count);
        return;
    }
    bool *reached = reach(code, roots, count, parts, part_count);
    if (reached == NULL) {
        return;
    }
    for (size_t i = 0; i < part_count; i++) {
        if (code->formulas->nodes[parts[i]].op > OP_INPUT) {
            reached[parts[i]] = false;
            declare(code, parts[i]);
            lwfr_code_print(code, "parts[%zu];\n", i);
        }
    }
    /* Each result is stored as soon as it is known, which frees its register. */
    for (LwfrFormula formula = 0; formula < code->formulas->count; formula++) {
        if (!reached[formula]) {
            continue;
        }
        LwfrInputs inputs = code->formulas->nodes[formula].inputs;
        print_operation(code, formula, !(inputs & LWFR_USES_CONSERVED));
        for (size_t i = 0; i < count; i++) {
            if (roots[i] == formula) {
                print_output(code, i, formula);
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!reached[roots[i]]) {
            print_output(code, i, roots[i]);
        }
    }
    free(reached);
    forget_locals(code);
}

static void print_loop(LwfrCode *code, const LwfrProgramSpec *spec, const bool *reached) {
    enum { SHORT_BODY = 32 };
    lwfr_code_print(code, "#pragma GCC unroll %d\n  for (size_t i = 0; i < vectors; i++) {\n",
                    lwfr_code_size(code, spec->outputs, spec->output_count) < SHORT_BODY ? 4 : 1);
    for (size_t i = 0; i < spec->given_count; i++) {
        declare(code, spec->given[i]);
        lwfr_code_print(code, "*column_at(&given[%zu], i);\n", i);
    }
    for (LwfrFormula formula = 0; formula < code->formulas->count; formula++) {
        if (reached[formula] && code->notes[formula].local == 0) {
            print_operation(code, formula, true);
        }
    }
    for (size_t i = 0; i < spec->output_count; i++) {
        lwfr_code_print(code, "    *column_at(&outputs[%zu], i) = ", i);
        print_value(code, spec->outputs[i]);
        lwfr_code_print(code, ";\n");
    }
    lwfr_code_print(code, "  }\n");
}

void lwfr_code_stage(LwfrCode *code, const char *name, const LwfrProgramSpec *spec) {
    bool *reached = reach(code, spec->outputs, spec->output_count, spec->given, spec->given_count);
    if (reached == NULL) {
        return;
    }
    lwfr_code_print(code,
                    "void %s(const void *context, double t, const LwfrColumn *restrict given,\n"
                    "    const LwfrColumn *restrict outputs, size_t vectors, void *scratch) {\n"
                    "    const LwfrBindings *bindings = context;\n",
                    name);
    for (LwfrFormula formula = 0; formula < code->formulas->count; formula++) {
        if (reached[formula] && !(code->formulas->nodes[formula].inputs & ~LWFR_USES_TIME)) {
            print_operation(code, formula, true);
        }
    }
    print_loop(code, spec, reached);
    lwfr_code_print(code, "}\n");
    free(reached);
    forget_locals(code);
}

LwfrStatus lwfr_code_finish(LwfrCode *code, const char **text, const LwfrBindings **bindings,
                            LwfrError *error) {
    if (fclose(code->stream) != 0 || code->text == NULL) {
        lwfr_graph_out_of_memory(&code->failure);
    }
    code->stream = NULL;
    code->bindings = (LwfrBindings){code->parameters, code->stages};
    *text = code->text;
    *bindings = &code->bindings;
    if (code->failure.status != LWFR_OK) {
        *error = code->failure;
    }
    return code->failure.status;
}
