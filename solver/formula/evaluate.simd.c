/* Runs a program on vectors of one width. */
#include <math.h>

#include "solver/formula/arithmetic.h"
#include "solver/formula/code.h"

#define PASTE(a, b) a##b
#define JOIN(a, b) PASTE(a, b)

/* glibc's vector math, under the names that the x86-64 vector function ABI gives it. Whatever it
 * lacks is computed lane by lane. */
#define UNARY_FUNCTIONS(F) FIRST_UNARY(F) LATER_UNARY(F)
#define BINARY_FUNCTIONS(F) FIRST_BINARY(F) LATER_BINARY(F)

#if defined(__x86_64__) && defined(__GLIBC__)
#define FIRST_UNARY(F) F(OP_SIN, sin) F(OP_COS, cos) F(OP_EXP, exp) F(OP_LOG, log)
#define FIRST_BINARY(F) F(OP_POW, pow)
#else
#define FIRST_UNARY(F)
#define FIRST_BINARY(F)
#endif

#if defined(__x86_64__) && defined(__GLIBC__) && __GLIBC_MINOR__ >= 35
/* clang-format off */
#define LATER_UNARY(F)                                                                             \
    F(OP_EXP2, exp2) F(OP_EXP10, exp10) F(OP_EXPM1, expm1) F(OP_CBRT, cbrt)                        \
    F(OP_LOG2, log2) F(OP_LOG10, log10) F(OP_LOG1P, log1p) F(OP_ERF, erf) F(OP_ERFC, erfc)         \
    F(OP_TAN, tan) F(OP_ASIN, asin) F(OP_ACOS, acos) F(OP_ATAN, atan)                              \
    F(OP_SINH, sinh) F(OP_COSH, cosh) F(OP_TANH, tanh)                                             \
    F(OP_ASINH, asinh) F(OP_ACOSH, acosh) F(OP_ATANH, atanh)
/* clang-format on */
#define LATER_BINARY(F) F(OP_ATAN2, atan2) F(OP_HYPOT, hypot)
#else
#define LATER_UNARY(F)
#define LATER_BINARY(F)
#endif

#if LANES == 8
#define ABI_PREFIX "_ZGVeN8"
#elif LANES == 4
#define ABI_PREFIX "_ZGVdN4"
#else
#define ABI_PREFIX "_ZGVbN2"
#endif

#define DECLARE_UNARY(op, name) Vec libmvec_##name(Vec) __asm__(ABI_PREFIX "v_" #name);
#define DECLARE_BINARY(op, name) Vec libmvec_##name(Vec, Vec) __asm__(ABI_PREFIX "vv_" #name);
#define ENTRY(op, name) [op] = libmvec_##name,

UNARY_FUNCTIONS(DECLARE_UNARY)
BINARY_FUNCTIONS(DECLARE_BINARY)
static Vec (*const vector_unary[OP_COUNT])(Vec) = {NULL, UNARY_FUNCTIONS(ENTRY)};
static Vec (*const vector_binary[OP_COUNT])(Vec, Vec) = {NULL, BINARY_FUNCTIONS(ENTRY)};

static Vec by_lane(LwfrOp op, Vec a, Vec b) {
    const LwfrOperation *operation = &lwfr_operations[op];
    for (int lane = 0; lane < LANES; lane++) {
        a[lane] = operation->unary != NULL ? operation->unary(a[lane])
                                           : operation->binary(a[lane], b[lane]);
    }
    return a;
}

INLINE Vec look_up(const LwfrInstruction *instruction, Vec a, Vec b) {
    union {
        Vec vector;
        double lanes[LANES];
    } first = {a}, second = {b};
    lwfr_table_read(instruction->table, instruction->op, first.lanes, second.lanes, LANES);
    return first.vector;
}

/* Results near the subnormal range become zero. The library would leave its vector path for them,
 * and most points of a narrow Gaussian are such. */
INLINE Vec flushed_exp(Vec a) {
    Mask tiny = a < -707.0;
    a = zero_where(tiny, a);
    return zero_where(tiny, vector_unary[OP_EXP] ? vector_unary[OP_EXP](a) : by_lane(OP_EXP, a, a));
}

INLINE Vec raise_to(Vec a, Vec exponent) {
    return is_expandable(exponent[0]) ? expanded_power(a, exponent[0])
           : vector_binary[OP_POW]    ? vector_binary[OP_POW](a, exponent)
                                      : by_lane(OP_POW, a, exponent);
}

INLINE LwfrColumn locate(const LwfrColumn *columns, LwfrPlace place) {
    return (LwfrColumn){columns[place.column].data + place.offset, columns[place.column].stride};
}

INLINE Vec *step(LwfrColumn *column) {
    Vec *vector = (Vec *)column->data;
    column->data += column->stride;
    return vector;
}

/* The loop of one instruction, with its operands as a, b and c. The compiler drops all work on
 * those that `value` does not use. */
#define LOOP(value)                                                                                \
    do {                                                                                           \
        LwfrColumn to = locate(columns, instruction->result);                                      \
        LwfrColumn first = locate(columns, instruction->operands[0]);                              \
        LwfrColumn second = locate(columns, instruction->operands[1]);                             \
        LwfrColumn third = locate(columns, instruction->operands[2]);                              \
        size_t left = vectors;                                                                     \
        do {                                                                                       \
            __attribute__((unused)) Vec a = *step(&first), b = *step(&second), c = *step(&third);  \
            *step(&to) = (value);                                                                  \
        } while (--left > 0);                                                                      \
    } while (0)

#define CASE(op, value)                                                                            \
    case op:                                                                                       \
        LOOP(value);                                                                               \
        break

/* Apart from `execute`, so that its calls do not cost the arithmetic any registers. */
__attribute__((noinline)) static void call(const LwfrInstruction *instruction,
                                           const LwfrColumn *columns, size_t vectors) {
    LwfrOp op = instruction->op;
    Vec (*unary)(Vec) = vector_unary[op];
    Vec (*binary)(Vec, Vec) = vector_binary[op];
    if (op == OP_EXP) {
        LOOP(flushed_exp(a));
    } else if (op == OP_RAISE) {
        LOOP(raise_to(a, b));
    } else if (instruction->table != NULL) {
        LOOP(look_up(instruction, a, b));
    } else if (unary != NULL) {
        LOOP(unary(a));
    } else if (binary != NULL) {
        LOOP(binary(a, b));
    } else {
        LOOP(by_lane(op, a, b));
    }
}

/* `vectors` is at least 1. */
static void execute(const LwfrInstruction *instruction, const LwfrInstruction *end,
                    const LwfrColumn *columns, size_t vectors) {
    for (; instruction < end; instruction++) {
        switch (instruction->op) {
            CASE(OP_COPY, a);
            CASE(OP_ADD, a + b);
            CASE(OP_SUBTRACT, a - b);
            CASE(OP_MULTIPLY, (a * b));
            CASE(OP_DIVIDE, a / b);
            CASE(OP_NEGATE, -a);
            CASE(OP_PRODUCT_PLUS, rounded_product(a, b) + c);
            CASE(OP_PRODUCT_MINUS, rounded_product(a, b) - c);
            CASE(OP_MINUS_PRODUCT, c - rounded_product(a, b));
            CASE(OP_PRODUCT_TIMES, (a * b) * c);
            CASE(OP_SUM_TIMES, (a + b) * c);
            CASE(OP_DIFFERENCE_TIMES, (a - b) * c);
            CASE(OP_DIFFERENCE_SQUARED, (a - b) * (a - b));
            CASE(OP_CHAIN, formula_chain(a, b));
            CASE(OP_LESS, one_where(a < b));
            CASE(OP_LESS_EQUAL, one_where(a <= b));
            CASE(OP_EQUAL, one_where(a == b));
            CASE(OP_NOT_EQUAL, one_where(a != b));
            CASE(OP_SELECT, vec_select(a != 0, b, c));
            CASE(OP_SQRT, vec_sqrt(a));
            CASE(OP_ABS, vec_abs(a));
            CASE(OP_SIGN, formula_sign(a));
            CASE(OP_MIN, formula_min(a, b));
            CASE(OP_MAX, formula_max(a, b));
        default:
            call(instruction, columns, vectors);
        }
    }
}

/* Field by field, because the caller has just written the columns that way, and a wider load would
 * have to wait for those stores. */
INLINE void enter_columns(LwfrColumn *table, const LwfrColumn *columns, size_t count, size_t done) {
    for (size_t i = 0; i < count; i++) {
        table[i].data = columns[i].data + done * columns[i].stride;
        table[i].stride = columns[i].stride;
    }
}

void JOIN(lwfr_evaluate_, SIMD)(const void *context, double t, const LwfrColumn *given,
                                const LwfrColumn *outputs, size_t vectors, void *scratch) {
    const LwfrProgram *program = context;
    LwfrColumn *columns = scratch;
    double *uniforms = (double *)scratch + program->uniforms_start / sizeof(double);
    double *registers = (double *)scratch + program->registers_start / sizeof(double);
    const LwfrInstruction *varying = program->code + program->uniform_count;
    columns[COLUMN_CONSTANTS] = (LwfrColumn){program->constants, 0};
    columns[COLUMN_UNIFORMS] = (LwfrColumn){uniforms, 0};
    columns[COLUMN_REGISTERS] = (LwfrColumn){registers, LANES};
    *(Vec *)uniforms = vec_all(t);
    if (program->uniform_count > 0) {
        execute(program->code, varying, columns, 1);
    }
    for (size_t done = 0; done < vectors; done += program->chunk) {
        enter_columns(columns + COLUMN_GIVEN, given, program->given_count, done);
        enter_columns(columns + COLUMN_GIVEN + program->given_count, outputs, program->output_count,
                      done);
        execute(varying, program->code + program->count, columns,
                vectors - done < program->chunk ? vectors - done : program->chunk);
    }
}

void JOIN(lwfr_call_, SIMD)(const void *context, double t, const LwfrColumn *given,
                            const LwfrColumn *outputs, size_t vectors, void *scratch) {
    (void)t, (void)scratch;
    call(context, (const LwfrColumn[]){outputs[0], given[0], given[1]}, vectors);
}
