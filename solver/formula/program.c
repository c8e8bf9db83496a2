/* Compiles formulas: orders the nodes, fuses pairs of them, and gives each a place. */
#include <stdlib.h>

#include "solver/formula/code.h"
#include "solver/formula/graph.h"

/* The registers should share a 32 KiB cache with the caller's data, but a chunk must be long enough
 * to pay for dispatching each instruction. */
enum { REGISTER_BYTES = 16384, MIN_CHUNK = 8, MAX_CHUNK = 64 };

/* What the compiler knows of a node. */
typedef struct {
    /* The instruction that computes it, which fusing may change. */
    LwfrOp op;
    LwfrFormula operands[LWFR_MAX_OPERANDS];
    LwfrPlace place;
    /* The reads that are still to be compiled. */
    uint32_t uses;
    bool seen;
    bool given;
    /* Whether it differs between points. */
    bool varies;
} Value;

typedef struct {
    const LwfrNode *nodes;
    LwfrTable *const *tables;
    const LwfrProgramSpec *spec;
    LwfrProgram *program;
    uint32_t lanes;
    /* By handle. */
    Value *values;
    /* The nodes that are needed and not given, operands first. */
    LwfrFormula *order;
    size_t order_count;
    /* The path while ordering, and then the free registers. */
    uint32_t *stack;
    size_t stack_count;
    uint32_t constant_count;
    uint32_t uniform_count;
    uint32_t register_count;
} Compiler;

/* Taking the costliest operand first keeps few values waiting in registers. */
static LwfrFormula next_operand(const Compiler *compiler, LwfrFormula formula) {
    const LwfrNode *nodes = compiler->nodes;
    LwfrFormula next = LWFR_NO_FORMULA;
    for (int i = 0; i < LWFR_MAX_OPERANDS; i++) {
        LwfrFormula operand = nodes[formula].operands[i];
        if (!compiler->values[operand].seen &&
            (next == LWFR_NO_FORMULA || nodes[operand].cost > nodes[next].cost)) {
            next = operand;
        }
    }
    return next;
}

static void append_to_order(Compiler *compiler, LwfrFormula formula) {
    Value *value = &compiler->values[formula];
    value->seen = true;
    value->op = compiler->nodes[formula].op;
    for (int i = 0; i < LWFR_MAX_OPERANDS; i++) {
        value->operands[i] = compiler->nodes[formula].operands[i];
        Value *operand = &compiler->values[value->operands[i]];
        operand->uses++;
        value->varies |= operand->varies;
    }
    compiler->order[compiler->order_count++] = formula;
}

static void order_from(Compiler *compiler, LwfrFormula root) {
    compiler->values[root].uses++;
    if (!compiler->values[root].seen) {
        compiler->stack[compiler->stack_count++] = (uint32_t)root;
    }
    while (compiler->stack_count > 0) {
        LwfrFormula top = (LwfrFormula)compiler->stack[compiler->stack_count - 1];
        LwfrFormula operand = next_operand(compiler, top);
        if (operand != LWFR_NO_FORMULA) {
            compiler->stack[compiler->stack_count++] = (uint32_t)operand;
        } else {
            append_to_order(compiler, top);
            compiler->stack_count--;
        }
    }
}

static void absorb(Value *value, LwfrOp fused, Value *inner, LwfrFormula other) {
    value->op = fused;
    value->operands[0] = inner->operands[0];
    value->operands[1] = inner->operands[1];
    value->operands[2] = other;
    inner->uses = 0;
}

/* An operation with a single user becomes part of it, which saves a trip through memory. */
static void fuse(Compiler *compiler, Value *value) {
    static const struct {
        LwfrOp outer, inner;
        /* With the inner one on the left, and on the right. */
        LwfrOp fused[2];
    } rules[] = {
        {OP_ADD, OP_MULTIPLY, {OP_PRODUCT_PLUS, OP_PRODUCT_PLUS}},
        {OP_SUBTRACT, OP_MULTIPLY, {OP_PRODUCT_MINUS, OP_MINUS_PRODUCT}},
        {OP_MULTIPLY, OP_MULTIPLY, {OP_PRODUCT_TIMES, OP_PRODUCT_TIMES}},
        {OP_MULTIPLY, OP_ADD, {OP_SUM_TIMES, OP_SUM_TIMES}},
        {OP_MULTIPLY, OP_SUBTRACT, {OP_DIFFERENCE_TIMES, OP_DIFFERENCE_TIMES}},
    };
    Value *left = &compiler->values[value->operands[0]];
    if (value->op == OP_MULTIPLY && value->operands[0] == value->operands[1] &&
        left->op == OP_SUBTRACT && left->uses == 2) {
        absorb(value, OP_DIFFERENCE_SQUARED, left, LWFR_NO_FORMULA);
        return;
    }
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) {
        for (int side = 1; side >= 0 && value->op == rules[i].outer; side--) {
            Value *inner = &compiler->values[value->operands[side]];
            if (inner->op == rules[i].inner && inner->uses == 1 && inner->varies == value->varies) {
                absorb(value, rules[i].fused[side], inner, value->operands[1 - side]);
            }
        }
    }
}

static LwfrPlace take_register(Compiler *compiler) {
    return (LwfrPlace){COLUMN_REGISTERS, compiler->stack_count > 0
                                             ? compiler->stack[--compiler->stack_count]
                                             : compiler->register_count++};
}

/* Operands are released first, so the result may overwrite one. */
static void emit(Compiler *compiler, Value *value) {
    LwfrInstruction *instruction = &compiler->program->code[compiler->program->count++];
    instruction->op = value->op;
    if (lwfr_operation_has_table(value->op)) {
        const LwfrNode *node = &compiler->nodes[value - compiler->values];
        instruction->table = lwfr_table_retain(compiler->tables[node->data]);
    }
    for (int i = 0; i < LWFR_MAX_OPERANDS; i++) {
        Value *operand = &compiler->values[value->operands[i]];
        instruction->operands[i] = operand->place;
        if (operand->place.column == COLUMN_REGISTERS && --operand->uses == 0) {
            compiler->stack[compiler->stack_count++] = operand->place.offset;
        }
    }
    if (!value->varies) {
        value->place = (LwfrPlace){COLUMN_UNIFORMS, compiler->lanes * compiler->uniform_count++};
    } else if (value->place.column < COLUMN_GIVEN) {
        value->place = take_register(compiler);
    }
    instruction->result = value->place;
}

static void place_constant(Compiler *compiler, LwfrFormula formula) {
    uint32_t offset = compiler->lanes * compiler->constant_count++;
    compiler->values[formula].place = (LwfrPlace){COLUMN_CONSTANTS, offset};
    for (uint32_t lane = 0; lane < compiler->lanes; lane++) {
        compiler->program->constants[offset + lane] = compiler->nodes[formula].value;
    }
}

static LwfrStatus emit_uniforms(Compiler *compiler, LwfrError *error) {
    place_constant(compiler, LWFR_NO_FORMULA);
    for (size_t i = 0; i < compiler->order_count; i++) {
        LwfrFormula formula = compiler->order[i];
        Value *value = &compiler->values[formula];
        if (formula == lwfr_formula_input(LWFR_INPUT_T)) {
            value->place = (LwfrPlace){COLUMN_UNIFORMS, 0};
        } else if (value->op == OP_INPUT) {
            uint64_t input = compiler->nodes[formula].data;
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "a formula depends on %s, which is not known where it is used",
                             input == LWFR_INPUT_X   ? "x"
                             : input == LWFR_INPUT_Y ? "y"
                                                     : "the solution");
        } else if (value->op == OP_CONSTANT) {
            place_constant(compiler, formula);
        } else if (!value->varies && value->uses > 0) {
            emit(compiler, value);
        }
    }
    compiler->program->uniform_count = compiler->program->count;
    return LWFR_OK;
}

static LwfrPlace output_place(const LwfrProgramSpec *spec, size_t output) {
    return (LwfrPlace){(uint32_t)(COLUMN_GIVEN + spec->given_count + output), 0};
}

/* An output is computed straight into its column where it can be, and copied otherwise. */
static void emit_varying(Compiler *compiler) {
    const LwfrProgramSpec *spec = compiler->spec;
    LwfrProgram *program = compiler->program;
    for (size_t i = 0; i < spec->output_count; i++) {
        Value *value = &compiler->values[spec->outputs[i]];
        if (value->varies && !value->given) {
            value->place = output_place(spec, i);
        }
    }
    for (size_t i = 0; i < compiler->order_count; i++) {
        Value *value = &compiler->values[compiler->order[i]];
        if (value->varies && value->uses > 0) {
            emit(compiler, value);
        }
    }
    for (size_t i = 0; i < spec->output_count; i++) {
        LwfrPlace from = compiler->values[spec->outputs[i]].place;
        LwfrPlace to = output_place(spec, i);
        if (from.column != to.column) {
            program->code[program->count++] = (LwfrInstruction){OP_COPY, to, {from}, NULL};
        }
    }
}

/* Until the chunk is known, a register's offset is its number. */
static void spread_register(LwfrPlace *place, size_t doubles) {
    if (place->column == COLUMN_REGISTERS) {
        place->offset *= (uint32_t)doubles;
    }
}

static void lay_out_scratch(const Compiler *compiler) {
    LwfrProgram *program = compiler->program;
    size_t vector = compiler->lanes * sizeof(double);
    size_t columns = COLUMN_GIVEN + program->given_count + program->output_count;
    program->chunk = MAX_CHUNK;
    while (program->chunk > MIN_CHUNK &&
           compiler->register_count * program->chunk * vector > REGISTER_BYTES) {
        program->chunk /= 2;
    }
    program->uniforms_start = lwfr_whole_vectors(columns * sizeof(LwfrColumn));
    program->registers_start =
        program->uniforms_start + lwfr_whole_vectors(compiler->uniform_count * vector);
    program->scratch_size =
        program->registers_start + compiler->register_count * program->chunk * vector;
    for (size_t i = 0; i < program->count; i++) {
        spread_register(&program->code[i].result, program->chunk * compiler->lanes);
        for (int j = 0; j < LWFR_MAX_OPERANDS; j++) {
            spread_register(&program->code[i].operands[j], program->chunk * compiler->lanes);
        }
    }
}

static void order_all(Compiler *compiler) {
    const LwfrProgramSpec *spec = compiler->spec;
    compiler->values[LWFR_NO_FORMULA].seen = true;
    for (size_t i = 0; i < spec->given_count; i++) {
        Value *value = &compiler->values[spec->given[i]];
        if (!value->seen) {
            *value = (Value){.place.column = (uint32_t)(COLUMN_GIVEN + i),
                             .seen = true,
                             .given = true,
                             .varies = true};
        }
    }
    for (size_t i = 0; i < spec->output_count; i++) {
        order_from(compiler, spec->outputs[i]);
    }
}

static LwfrStatus compile(Compiler *compiler, LwfrError *error) {
    LwfrProgram *program = compiler->program;
    order_all(compiler);
    size_t constants = 1;
    for (size_t i = 0; i < compiler->order_count; i++) {
        Value *value = &compiler->values[compiler->order[i]];
        constants += value->op == OP_CONSTANT;
        fuse(compiler, value);
    }
    program->code =
        calloc(compiler->order_count + program->output_count + 1, sizeof *program->code);
    program->constants = aligned_alloc(
        LWFR_VECTOR_ALIGNMENT, lwfr_whole_vectors(constants * compiler->lanes * sizeof(double)));
    if (program->code == NULL || program->constants == NULL) {
        return lwfr_graph_out_of_memory(error);
    }
    LwfrStatus status = emit_uniforms(compiler, error);
    if (status == LWFR_OK) {
        emit_varying(compiler);
        lay_out_scratch(compiler);
    }
    return status;
}

LwfrStatus lwfr_program_create(const LwfrFormulas *formulas, const LwfrProgramSpec *spec,
                               LwfrProgram **program, LwfrError *error) {
    static LwfrEvaluator *const evaluators[LWFR_SIMD_COUNT] = {
        lwfr_evaluate_baseline,
#ifdef __x86_64__
        lwfr_evaluate_avx2,
        lwfr_evaluate_avx512,
#endif
    };
    size_t count = (size_t)formulas->count;
    Compiler compiler = {
        .nodes = formulas->nodes,
        .tables = formulas->tables,
        .spec = spec,
        .program = calloc(1, sizeof(LwfrProgram)),
        .lanes = (uint32_t)lwfr_simd_lanes(spec->simd),
        .values = calloc(count, sizeof(Value)),
        .order = calloc(count, sizeof(LwfrFormula)),
        .stack = calloc(count, sizeof(uint32_t)),
        .uniform_count = 1,
    };
    LwfrStatus status;
    if (compiler.program && compiler.values && compiler.order && compiler.stack) {
        compiler.program->evaluate = evaluators[spec->simd];
        compiler.program->given_count = spec->given_count;
        compiler.program->output_count = spec->output_count;
        status = compile(&compiler, error);
    } else {
        status = lwfr_graph_out_of_memory(error);
    }
    free(compiler.values);
    free(compiler.order);
    free(compiler.stack);
    if (status != LWFR_OK) {
        lwfr_program_destroy(compiler.program);
        compiler.program = NULL;
    }
    *program = compiler.program;
    return status;
}

void lwfr_program_destroy(LwfrProgram *program) {
    if (program != NULL) {
        for (size_t i = 0; i < program->count; i++) {
            lwfr_table_release(program->code[i].table);
        }
        free(program->code);
        free(program->constants);
        free(program);
    }
}

size_t lwfr_program_scratch_size(const LwfrProgram *program) {
    return program->scratch_size;
}

void lwfr_program_run(const LwfrProgram *program, double t, const LwfrColumn *given,
                      const LwfrColumn *outputs, size_t vectors, void *scratch) {
    program->evaluate(program, t, given, outputs, vectors, scratch);
}

LwfrStage lwfr_program_stage(const LwfrProgram *program) {
    return (LwfrStage){program->evaluate, program};
}

size_t lwfr_program_length(const LwfrProgram *program) {
    return program->count - program->uniform_count;
}
