/* The inside of a program, shared by its compiler and its evaluator.
 *
 * Each instruction is a loop over a chunk of vectors, and every operand is a column, so one loop
 * serves all kinds of operand: constants and values of t alone are columns of stride 0. The scratch
 * space holds the table of columns, then the values of t alone, then the registers. */
#ifndef LWFR_SOLVER_FORMULA_CODE_H
#define LWFR_SOLVER_FORMULA_CODE_H

#include "solver/formula/operation.h"
#include "solver/formula/program.h"
#include "solver/formula/table.h"

/* The table of columns. The given ones are followed by the outputs. The first uniform is t. */
enum { COLUMN_CONSTANTS, COLUMN_UNIFORMS, COLUMN_REGISTERS, COLUMN_GIVEN };

/* A column of the table, shifted by `offset` doubles. */
typedef struct {
    uint32_t column;
    uint32_t offset;
} LwfrPlace;

typedef struct {
    LwfrOp op;
    LwfrPlace result;
    LwfrPlace operands[LWFR_MAX_OPERANDS];
    LwfrTable *table; /* retained, if the operation has one */
} LwfrInstruction;

struct LwfrProgram {
    LwfrEvaluator *evaluate;
    /* The first `uniform_count` instructions depend on t alone, and run on one vector. */
    LwfrInstruction *code;
    size_t uniform_count;
    size_t count;
    /* A whole vector each. */
    double *constants;
    size_t given_count;
    size_t output_count;
    /* The vectors in a register. */
    size_t chunk;
    /* In bytes of scratch space. */
    size_t uniforms_start;
    size_t registers_start;
    size_t scratch_size;
};

/* The context is a program. */
LwfrEvaluator lwfr_evaluate_baseline, lwfr_evaluate_avx2, lwfr_evaluate_avx512;

/* The context is an instruction that calls a function, and one vector goes through it. */
LwfrEvaluator lwfr_call_baseline, lwfr_call_avx2, lwfr_call_avx512;

/* Rounds up to a multiple of LWFR_VECTOR_ALIGNMENT. */
static inline size_t lwfr_whole_vectors(size_t bytes) {
    return (bytes + LWFR_VECTOR_ALIGNMENT - 1) / LWFR_VECTOR_ALIGNMENT * LWFR_VECTOR_ALIGNMENT;
}

#endif
