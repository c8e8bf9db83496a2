#include "solver/codegen/native.h"

#include "solver/codegen/elimination.h"
#include "solver/codegen/physics.h"
#include "solver/parallel/ranks.h"
#include "solver/try.h"

/* The additions of formulas that the interpreter loses more time on than the compiler needs. */
static const double WORTH_COMPILING = 5e8;

static LwfrStatus write_kernel(const LwfrProblem *problem, LwfrSimd simd, LwfrNative *native,
                               const char **text, LwfrError *error) {
    LwfrJacobian jacobian;
    if (problem->source.implicit) {
        LWFR_TRY(lwfr_jacobian_derive(problem, &jacobian, error));
    }
    LWFR_TRY(lwfr_code_create(problem->formulas, simd, &native->code, error));
    LwfrCode *code = native->code;
    lwfr_code_print(code, "#define DIMENSIONS %d\n#define DEGREE %d\n#define FEATURES %u\n",
                    problem->dimensions, problem->scheme.degree, lwfr_problem_features(problem));
    lwfr_code_print(code, "#define GEOMETRY %d\n#define COMPONENTS %d\n", (int)problem->geometry,
                    problem->equation.components);
    lwfr_code_print(code, "#include \"solver/kernel/real.h\"\n");
    if (problem->equation.law != NULL) {
        LWFR_TRY(lwfr_physics_write(code, problem, error));
    } else {
        lwfr_code_print(code, "#include \"solver/equation/%s.h\"\n", problem->equation.name);
    }
    if (problem->products.count > 0) {
        lwfr_products_write(code, problem);
    }
    if (problem->source.implicit) {
        lwfr_elimination_write(code, &jacobian);
    }
    lwfr_code_print(code,
                    "#include \"solver/kernel/passes.h\"\nconst LwfrKernel kernel = KERNEL;\n");
    return lwfr_code_finish(code, text, &native->bindings, error);
}

LwfrStatus lwfr_native_kernel(const LwfrProblem *problem, LwfrSimd *simd, LwfrNative *native,
                              const LwfrKernel **kernel, LwfrError *error) {
    *kernel = lwfr_kernel_find(problem, *simd);
    if (*kernel != NULL) {
        return LWFR_OK;
    }
    const char *text = NULL;
    LWFR_TRY(lwfr_ranks_agree(write_kernel(problem, *simd, native, &text, error), error));
    LwfrStatus status = lwfr_module_load(text, *simd, &native->module, error);
    if (status == LWFR_OK) {
        *kernel = lwfr_module_symbol(native->module, "kernel");
        return LWFR_OK;
    }
    *kernel = lwfr_kernel_find_narrower(problem, simd);
    return *kernel == NULL ? status
                           : lwfr_module_forgo("a kernel that is built in serves, but is slower; "
                                               "`make install` builds one for every processor",
                                               error);
}

LwfrStatus lwfr_solver_precompile(const LwfrProblem *problem, LwfrSimd simd, LwfrError *error) {
    if (lwfr_kernel_find_narrower(problem, &(LwfrSimd){simd}) != NULL) {
        return LWFR_OK;
    }
    LwfrNative native = {0};
    const char *text = NULL;
    LwfrStatus status = write_kernel(problem, simd, &native, &text, error);
    if (status == LWFR_OK) {
        status = lwfr_module_precompile(text, simd, error);
    }
    lwfr_native_clear(&native);
    return status;
}

/* The stages that run in every step. */
static const char *const STAGE_NAMES[LWFR_STAGE_COUNT] = {
    [LWFR_STAGE_COEFFICIENTS] = "coefficients", [LWFR_STAGE_TERMS] = "terms"};

static LwfrStatus write_source(const LwfrProblem *problem, const LwfrSourceStages *source,
                               LwfrNative *native, const char **text, LwfrError *error) {
    LWFR_TRY(lwfr_code_create(problem->formulas, source->simd, &native->code, error));
    for (int s = 0; s < LWFR_STAGE_COUNT; s++) {
        LwfrProgramSpec spec = lwfr_source_spec(source, s);
        if (STAGE_NAMES[s] != NULL && spec.output_count > 0 &&
            lwfr_code_size(native->code, spec.outputs, spec.output_count) <=
                LWFR_MAX_COMPILED_SIZE) {
            lwfr_code_stage(native->code, STAGE_NAMES[s], &spec);
        }
    }
    return lwfr_code_finish(native->code, text, &native->bindings, error);
}

void lwfr_native_source(const LwfrProblem *problem, double point_steps, LwfrNative *native,
                        LwfrSourceStages *source) {
    const char *text = NULL;
    LwfrError ignored;
    if (!(point_steps * source->operations > WORTH_COMPILING) ||
        lwfr_ranks_agree(write_source(problem, source, native, &text, &ignored), &ignored) !=
            LWFR_OK ||
        lwfr_module_load(text, source->simd, &native->module, &ignored) != LWFR_OK) {
        return;
    }
    for (int s = 0; s < LWFR_STAGE_COUNT; s++) {
        const void *symbol =
            STAGE_NAMES[s] == NULL ? NULL : lwfr_module_symbol(native->module, STAGE_NAMES[s]);
        if (symbol != NULL) {
            source->stages[s] = (LwfrStage){(LwfrEvaluator *)symbol, native->bindings};
        }
    }
}

void lwfr_native_clear(LwfrNative *native) {
    lwfr_module_close(native->module);
    lwfr_code_destroy(native->code);
    *native = (LwfrNative){0};
}
