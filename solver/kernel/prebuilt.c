/* A kernel that is built ahead. solver.mk compiles this file for each built-in EQUATION, and each
 * DIMENSIONS, DEGREE and SIMD. solver/codegen/native.c writes the like for any other. */
#define FEATURES LWFR_PREBUILT_FEATURES
#define GEOMETRY 0

#include "solver/kernel/real.h"

#include EQUATION_FILE

#include "solver/kernel/passes.h"

#define NAME(...) LWFR_KERNEL_NAME(__VA_ARGS__)
const LwfrKernel NAME(EQUATION, DIMENSIONS, DEGREE, SIMD) = KERNEL;
