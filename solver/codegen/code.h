/* Writes formulas as C.
 *
 * The text holds only literal numbers and names of our own making. Parameters' values, tables and
 * the functions of libm reach it through its bindings when it runs. So no text of a user's gets to
 * the compiler, and jobs that differ only in their parameters have the same text. */
#ifndef LWFR_SOLVER_CODEGEN_CODE_H
#define LWFR_SOLVER_CODEGEN_CODE_H

#include "solver/formula/program.h"

typedef struct LwfrCode LwfrCode;

/* The pool must outlive it. */
LwfrStatus lwfr_code_create(const LwfrFormulas *formulas, LwfrSimd simd, LwfrCode **code,
                            LwfrError *error);
void lwfr_code_destroy(LwfrCode *code);

/* The writing functions report nothing: lwfr_code_finish tells whether all went well. */
void lwfr_code_print(LwfrCode *code, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* From now on, a divisor that these formulas use more than once is inverted once. */
void lwfr_code_share_divisors(LwfrCode *code, const LwfrFormula *roots, size_t count);

/* The operations that the roots need. */
size_t lwfr_code_size(LwfrCode *code, const LwfrFormula *roots, size_t count);

/* Formulas of more operations are not compiled, which would take long and gain little. */
enum { LWFR_MAX_COMPILED_SIZE = 2000 };

/* Statements that set out[i] to each root, from `bindings`, the state `u` or its primitive form
 * `w`, the place `at` and the time `t`. What depends on the state may round otherwise than in the
 * interpreter. */
void lwfr_code_statements(LwfrCode *code, const LwfrFormula *roots, size_t count);

/* The same where the values of some of their parts are at hand, in `parts`. */
void lwfr_code_statements_with(LwfrCode *code, const LwfrFormula *roots, size_t count,
                               const LwfrFormula *parts, size_t part_count);

/* An LwfrEvaluator called `name`, whose context is the bindings. It gives the same bits as the
 * program of that spec. */
void lwfr_code_stage(LwfrCode *code, const char *name, const LwfrProgramSpec *spec);

/* Both results last as long as the code. Nothing may be written afterwards. */
LwfrStatus lwfr_code_finish(LwfrCode *code, const char **text, const LwfrBindings **bindings,
                            LwfrError *error);

#endif
