/* What generated code includes. */
#ifndef LWFR_SOLVER_CODEGEN_RUNTIME_H
#define LWFR_SOLVER_CODEGEN_RUNTIME_H

#include "solver/formula/arithmetic.h"
#include "solver/formula/stage.h"

#define PARAMETER(i) vec_all(bindings->parameters[i])

/* A function of libm, or a table. The bindings never change, so the compiler may merge calls. */
static __attribute__((const, noinline, unused)) Vec formula_call(const LwfrBindings *bindings,
                                                                 int stage, Vec a, Vec b) {
    Vec result;
    const LwfrColumn given[] = {{(double *)&a, 0}, {(double *)&b, 0}};
    lwfr_stage_run(bindings->stages[stage], 0, given, &(LwfrColumn){(double *)&result, 0}, 1, NULL);
    return result;
}

INLINE Vec formula_raise(const LwfrBindings *bindings, int stage, Vec a, Vec exponent) {
    return is_expandable(exponent[0]) ? expanded_power(a, exponent[0])
                                      : formula_call(bindings, stage, a, exponent);
}

INLINE Vec *column_at(const LwfrColumn *column, size_t i) {
    return (Vec *)(column->data + i * column->stride);
}

#endif
