#include "solver/diffusion/module.h"

#include <string.h>

#include "solver/codegen/physics.h"
#include "solver/parallel/ranks.h"
#include "solver/try.h"

/* Those that shape a block, or the way in which it is completed. */
enum {
    KEPT_FEATURES = LWFR_FEATURE_BLEND | LWFR_FEATURE_SHARP | LWFR_FEATURE_STRETCHED |
                    LWFR_FEATURE_SOLID | LWFR_FEATURE_STEADY | LWFR_FEATURE_PRODUCTS |
                    LWFR_FEATURE_JUMPS | LWFR_FEATURE_VACUUM | LWFR_FEATURE_BED
};

enum { MAX_INLINED_SIZE = 250 };

#define PARAMETERS                                                                                 \
    "const LwfrBindings *bindings, const Vec *u, const Vec *w, const Vec *at, double t, "          \
    "Vec *restrict out"

static void write_function(LwfrCode *code, const char *name, const LwfrFormula *roots, int count) {
    bool small = lwfr_code_size(code, roots, (size_t)count) <= MAX_INLINED_SIZE;
    lwfr_code_print(code, "%s void diffusion_%s(" PARAMETERS ") {\n", small ? "INLINE" : "SHARED",
                    name);
    lwfr_code_statements(code, roots, (size_t)count);
    lwfr_code_print(code, "}\n");
}

static LwfrStatus write_equation(LwfrCode *code, const LwfrProblem *problem, LwfrError *error) {
    const LwfrEquation *equation = &problem->equation;
    lwfr_code_print(code,
                    "#define DIMENSIONS %d\n#define GEOMETRY %d\n#define DEGREE %d\n"
                    "#define COMPONENTS %d\n#define FEATURES %u\n"
                    "#include \"solver/kernel/real.h\"\n",
                    problem->dimensions, (int)problem->geometry, problem->scheme.degree,
                    equation->components, lwfr_problem_features(problem) & KEPT_FEATURES);
    if (equation->law == NULL) {
        lwfr_code_print(code, "#include \"solver/equation/%s.h\"\n", equation->name);
    } else {
        LWFR_TRY(lwfr_physics_write(code, problem, error));
    }
    if (problem->products.count > 0) {
        lwfr_products_write(code, problem);
    }
    return LWFR_OK;
}

/* One function, which gives the state and then each row's `open`. */
static void write_surfaces(LwfrCode *code, const LwfrProblem *problem) {
    const LwfrDiffusion *law = problem->diffusion;
    size_t variables = (size_t)problem->equation.variable_count;
    lwfr_code_print(code, "SHARED void diffusion_surface(int surface, " PARAMETERS ") {\n");
    for (int n = 0; n < 2 * LWFR_SURFACES; n++) {
        const LwfrSurface *surface = &law->surfaces[n / LWFR_SURFACES][n % LWFR_SURFACES];
        LwfrFormula roots[2 * LWFR_MAX_VARIABLES];
        if (surface->state[0] != LWFR_NO_FORMULA) {
            memcpy(roots, surface->state, sizeof surface->state);
            memcpy(roots + variables, surface->open, sizeof surface->open);
            lwfr_code_print(code, "if (surface == %d) {\n", n);
            lwfr_code_statements(code, roots, variables + (size_t)law->row_count);
            lwfr_code_print(code, "}\n");
        }
    }
    lwfr_code_print(code, "}\n");
}

static LwfrStatus write_module(const LwfrProblem *problem, LwfrSimd simd, LwfrNative *native,
                               const char **text, LwfrError *error) {
    static const char *const fluxes[LWFR_AXES] = {"flux_x", "flux_y", "flux_z"};
    const LwfrDiffusion *law = problem->diffusion;
    int axes = problem->dimensions;
    LWFR_TRY(lwfr_code_create(problem->formulas, simd, &native->code, error));
    LwfrCode *code = native->code;
    LWFR_TRY(write_equation(code, problem, error));
    LwfrInputs of_bounds = 0;
    for (int n = 0; n <= axes * axes; n++) {
        of_bounds |= lwfr_formula_inputs(problem->formulas, law->bounds[n]);
    }
    lwfr_code_print(code,
                    "enum { ROWS = %d, GRADIENTS = %d, MIXED = %d, BOUNDS_USE_SLOPES = %d };\n"
                    "#define VISCOUS %d\nstatic const int DIFFUSED[] = {",
                    law->row_count, law->quantity_count, law->is_mixed,
                    (of_bounds & LWFR_USES_PRIMITIVE) != 0, law->viscosity != LWFR_NO_FORMULA);
    for (int row = 0; row < law->row_count; row++) {
        lwfr_code_print(code, "%d, ", law->variables[row]);
    }
    lwfr_code_print(code, "};\n");
    write_function(code, "quantities", law->quantities, law->quantity_count);
    for (int axis = 0; axis < LWFR_AXES; axis++) {
        write_function(code, fluxes[axis], law->flux[axis], axis < axes ? law->row_count : 0);
    }
    write_function(code, "curvature", law->curvature, law->row_count);
    write_function(code, "bounds", law->bounds, axes * axes + 1);
    write_surfaces(code, problem);
    lwfr_code_print(code, "#include \"solver/diffusion/sweep.h\"\n");
    return lwfr_code_finish(code, text, &native->bindings, error);
}

LwfrStatus lwfr_diffusion_load(const LwfrProblem *problem, LwfrSimd simd, LwfrNative *native,
                               const LwfrDiffusionKernel **kernel, LwfrError *error) {
    const char *text = NULL;
    LWFR_TRY(lwfr_ranks_agree(write_module(problem, simd, native, &text, error), error));
    LWFR_TRY(lwfr_module_load(text, simd, &native->module, error));
    *kernel = lwfr_module_symbol(native->module, "diffusion_kernel");
    return LWFR_OK;
}

LwfrStatus lwfr_diffusion_precompile(const LwfrProblem *problem, LwfrSimd simd, LwfrError *error) {
    LwfrNative native = {0};
    const char *text = NULL;
    LwfrStatus status =
        problem->diffusion == NULL ? LWFR_OK : write_module(problem, simd, &native, &text, error);
    if (status == LWFR_OK && text != NULL) {
        status = lwfr_module_precompile(text, simd, error);
    }
    lwfr_native_clear(&native);
    return status;
}
