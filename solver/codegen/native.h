/* The machine code that a problem runs: its kernel, and its source's formulas. All ranks call each
 * function together, and get the same status. */
#ifndef LWFR_SOLVER_CODEGEN_NATIVE_H
#define LWFR_SOLVER_CODEGEN_NATIVE_H

#include "solver/codegen/code.h"
#include "solver/compile/compile.h"
#include "solver/kernel/kernel.h"

/* Code that has been generated and loaded. It starts as zeros. */
typedef struct {
    LwfrCode *code;
    const LwfrBindings *bindings;
    LwfrModule *module;
} LwfrNative;

/* Finds the kernel among those built ahead, or else compiles it or takes it from the cache. Failing
 * that, it may find a narrower one, and lower `simd`. */
LwfrStatus lwfr_native_kernel(const LwfrProblem *problem, LwfrSimd *simd, LwfrNative *native,
                              const LwfrKernel **kernel, LwfrError *error);

/* Compiles the source's stages, if that saves time over so many steps of a solution point. They
 * give the same bits either way, so where it cannot be done they just stay interpreted. */
void lwfr_native_source(const LwfrProblem *problem, double point_steps, LwfrNative *native,
                        LwfrSourceStages *source);

/* For after a failure too. */
void lwfr_native_clear(LwfrNative *native);

#endif
