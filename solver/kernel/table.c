/* Finds the kernel that solver.mk compiled for a problem. It defines PREBUILT as a list of
 * KERNEL(equation, dimensions, degree, simd). */
#include <string.h>

#include "solver/kernel/kernel.h"

#define KERNEL(...) extern const LwfrKernel LWFR_KERNEL_NAME(__VA_ARGS__);
PREBUILT
#undef KERNEL

static const struct {
    const char *equation;
    int dimensions, degree;
    const char *simd;
    const LwfrKernel *kernel;
} table[] = {
#define KERNEL(equation, dimensions, degree, simd)                                                 \
    {#equation, dimensions, degree, #simd, &LWFR_KERNEL_NAME(equation, dimensions, degree, simd)},
    PREBUILT{0},
};

const LwfrKernel *lwfr_kernel_find(const LwfrProblem *problem, LwfrSimd simd) {
    size_t row = 0;
    while (table[row].kernel != NULL && (strcmp(table[row].equation, problem->equation.name) != 0 ||
                                         table[row].dimensions != problem->dimensions ||
                                         table[row].degree != problem->scheme.degree ||
                                         strcmp(table[row].simd, lwfr_simd_name(simd)) != 0)) {
        row++;
    }
    return table[row].kernel;
}
