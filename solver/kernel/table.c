/* Finds the kernel that solver.mk compiled for a problem. It defines PREBUILT as a list of
 * KERNEL(equation, dimensions, degree, simd). */
#include <string.h>

#include "solver/equation/law.h"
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

static unsigned asked_features(const LwfrProblem *problem) {
    const LwfrLaw *law = problem->equation.law;
    LwfrLimiter limiter = problem->scheme.limiter;
    const LwfrAxis *axes = problem->axes;
    return (axes[0].faces || axes[1].faces || axes[2].faces ? LWFR_FEATURE_STRETCHED : 0) |
           (problem->solid != NULL ? LWFR_FEATURE_SOLID : 0) |
           (problem->has_steady ? LWFR_FEATURE_STEADY : 0) |
           (problem->products.count > 0 ? LWFR_FEATURE_PRODUCTS : 0) |
           (problem->has_jumps ? LWFR_FEATURE_JUMPS : 0) |
           (law != NULL && law->spec.has_vacuum ? LWFR_FEATURE_VACUUM : 0) |
           (law != NULL && law->spec.has_bed ? LWFR_FEATURE_BED : 0) |
           (lwfr_problem_has_source(problem) ? LWFR_FEATURE_SOURCE : 0) |
           (problem->source.implicit ? LWFR_FEATURE_IMPLICIT : 0) |
           (limiter == LWFR_LIMITER_BLEND ? LWFR_FEATURE_BLEND : 0) |
           (limiter == LWFR_LIMITER_SHARP ? LWFR_FEATURE_SHARP : 0) |
           (limiter == LWFR_LIMITER_TVB ? LWFR_FEATURE_TVB : 0) |
           (law != NULL && (law->inputs & LWFR_USES_TIME) ? LWFR_FEATURE_UNSTEADY_FLUX : 0);
}

static bool uses_inside(const LwfrProblem *problem) {
    bool found = false;
    for (int side = 0; side < 2 * problem->dimensions; side++) {
        for (int i = 0; i < problem->boundary[side].piece_count; i++) {
            found |= problem->boundary[side].pieces[i].uses_inside;
        }
    }
    return found;
}

/* Sources and inlets need the derivatives in time, which only the Taylor predictor has. A job that
 * sets its step keeps it too, for the full order in time and the same numbers as in 2-D. */
unsigned lwfr_problem_features(const LwfrProblem *problem) {
    unsigned features = asked_features(problem);
    unsigned harmless = LWFR_FEATURE_BLEND | LWFR_FEATURE_SHARP | LWFR_FEATURE_TVB |
                        LWFR_FEATURE_STRETCHED | LWFR_FEATURE_SOLID;
    bool takes_stages = problem->dimensions == 3 && problem->scheme.degree >= 3 &&
                        !(features & ~harmless) && !uses_inside(problem) &&
                        problem->time.step == 0 && problem->time.max_step == 0;
    return features | (takes_stages ? LWFR_FEATURE_RUNGE_KUTTA : 0);
}

static const LwfrKernel *find(const LwfrProblem *problem, const char *width) {
    if ((lwfr_problem_features(problem) & ~LWFR_PREBUILT_FEATURES) ||
        problem->geometry != LWFR_CARTESIAN || problem->equation.components != 2) {
        return NULL;
    }
    size_t row = 0;
    while (table[row].kernel != NULL &&
           (strcmp(table[row].equation, problem->equation.name) != 0 ||
            table[row].dimensions != problem->dimensions ||
            table[row].degree != problem->scheme.degree || strcmp(table[row].simd, width) != 0)) {
        row++;
    }
    return table[row].kernel;
}

const LwfrKernel *lwfr_kernel_find(const LwfrProblem *problem, LwfrSimd simd) {
    return find(problem, lwfr_simd_name(simd));
}

const LwfrKernel *lwfr_kernel_find_narrower(const LwfrProblem *problem, LwfrSimd *simd) {
    while (*simd > LWFR_SIMD_BASELINE && lwfr_kernel_find(problem, *simd) == NULL) {
        --*simd;
    }
    const LwfrKernel *kernel = lwfr_kernel_find(problem, *simd);
    return kernel != NULL ? kernel : find(problem, "portable");
}
