/* Finds the kernel that solver.mk compiled for a problem. */
#include <string.h>

#include "solver/kernel/kernel.h"

#ifdef __x86_64__
#define WIDTHS(ENTRY, ...)                                                                         \
    ENTRY(__VA_ARGS__, baseline) ENTRY(__VA_ARGS__, avx2) ENTRY(__VA_ARGS__, avx512)
enum { WIDTH_COUNT = LWFR_SIMD_COUNT };
#else
#define WIDTHS(ENTRY, ...) ENTRY(__VA_ARGS__, baseline)
enum { WIDTH_COUNT = 1 };
#endif
#define DEGREES(...)                                                                               \
    WIDTHS(__VA_ARGS__, 1) WIDTHS(__VA_ARGS__, 2) WIDTHS(__VA_ARGS__, 3) WIDTHS(__VA_ARGS__, 4)
#define KERNELS(ENTRY, equation) DEGREES(ENTRY, equation, 1) DEGREES(ENTRY, equation, 2)

#define DECLARE(...) extern const LwfrKernel LWFR_KERNEL_NAME(__VA_ARGS__);
#define LISTED(equation) KERNELS(DECLARE, equation)
#include "solver/equation/list.h"
LISTED(custom)
#undef LISTED

static const struct {
    const char *equation;
    const LwfrKernel *kernels[2 * LWFR_MAX_DEGREE * WIDTH_COUNT];
} table[] = {
#define ADDRESS(...) &LWFR_KERNEL_NAME(__VA_ARGS__),
#define LISTED(equation) {#equation, {KERNELS(ADDRESS, equation)}},
#include "solver/equation/list.h"
    LISTED(custom)
#undef LISTED
};

const LwfrKernel *lwfr_kernel_find(const LwfrProblem *problem, LwfrSimd simd) {
    size_t row = 0;
    while (strcmp(table[row].equation, problem->equation.name) != 0) {
        row++;
    }
    int shape = (problem->dimensions - 1) * LWFR_MAX_DEGREE + problem->scheme.degree - 1;
    return table[row].kernels[shape * WIDTH_COUNT + (int)simd];
}
