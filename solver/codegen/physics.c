#include "solver/codegen/physics.h"

#include <string.h>

#include "solver/codegen/parts.h"
#include "solver/formula/structure.h"
#include "solver/try.h"

/* The kernel calls each function in dozens of places, so a larger one is not inlined. */
enum { MAX_INLINED_SIZE = 80 };

/* Loops over more variables stay loops. */
enum { MAX_UNROLLED_VARIABLES = 10 };

/* Every function has the same parameters; typed.h gives them the shapes that the kernel wants. */
static void write_function(LwfrCode *code, const char *name, const LwfrFormula *roots, int count) {
    bool small = lwfr_code_size(code, roots, (size_t)count) <= MAX_INLINED_SIZE;
    lwfr_code_print(code,
                    "%s void typed_%s(const LwfrBindings *bindings, const Vec *u, const Vec *at, "
                    "double t, Vec *restrict out) {\n",
                    small ? "INLINE" : "SHARED", name);
    lwfr_code_statements(code, roots, (size_t)count);
    lwfr_code_print(code, "}\n");
}

static void write_terms(LwfrCode *code, const LwfrFluxTerm *terms, int count) {
    lwfr_code_print(code, "{");
    for (int v = 0; v < count; v++) {
        lwfr_code_print(code, "{%d, %a}, ", terms[v].term, terms[v].factor);
    }
    lwfr_code_print(code, "}");
}

static void write_fluxes(LwfrCode *code, const LwfrLawSpec *spec, const LwfrParts *parts) {
    lwfr_code_print(code, "static const LwfrFluxTerm FLUX[DIMENSIONS][NV] = {");
    for (int axis = 0; axis < spec->dimensions; axis++) {
        write_terms(code, parts->flux[axis], spec->variable_count);
        lwfr_code_print(code, ",\n");
    }
    lwfr_code_print(code, "}, HOOP[NV] = ");
    write_terms(code, parts->hoop, spec->variable_count);
    lwfr_code_print(code, ";\n");
    write_function(code, "parts", parts->parts, parts->count);
    write_function(code, "speed_x", &spec->speed[0], 1);
    write_function(code, "speed_y", &spec->speed[1], 1);
    write_function(code, "speed_z", &spec->speed[2], 1);
}

static LwfrStatus write_constraints(LwfrCode *code, const LwfrFormulas *formulas,
                                    const LwfrLawSpec *spec, LwfrError *error) {
    lwfr_code_print(code, "static const bool CONCAVE[NC + 1] = {");
    for (int k = 0; k < spec->constraint_count; k++) {
        bool affine = false;
        LWFR_TRY(lwfr_formula_are_linear(formulas, &spec->constraints[k], 1, LWFR_USES_CONSERVED,
                                         true, &affine, error));
        lwfr_code_print(code, "%d, ", affine);
    }
    lwfr_code_print(code, "0};\n");
    write_function(code, "constraints", spec->constraints, spec->constraint_count);
    return LWFR_OK;
}

static void share_divisors(LwfrCode *code, const LwfrLawSpec *spec, const LwfrParts *parts) {
    LwfrFormula all[sizeof parts->parts / sizeof *parts->parts + LWFR_AXES];
    memcpy(all, parts->parts, sizeof parts->parts);
    memcpy(all + parts->count, spec->speed, sizeof spec->speed);
    lwfr_code_share_divisors(code, all, (size_t)parts->count + LWFR_AXES);
}

LwfrStatus lwfr_physics_write(LwfrCode *code, const LwfrProblem *problem, LwfrError *error) {
    const LwfrLaw *law = problem->equation.law;
    const LwfrLawSpec *spec = &law->spec;
    LwfrParts parts;
    LWFR_TRY(lwfr_parts_find(problem->formulas, spec, &parts, error));
    share_divisors(code, spec, &parts);
    lwfr_code_print(code, "enum { NV = %d, NC = %d, NP = %d, PARTS = NP };\n", spec->variable_count,
                    spec->constraint_count, parts.count);
    lwfr_code_print(code, "enum { USES_PLACE = %d, HAS_PRIMITIVES = %d };\n",
                    (law->inputs & LWFR_USES_SPACE) != 0, spec->has_primitives);
    lwfr_code_print(code, "enum { DEPTH = %d, HAS_SIZES = %d };\n", spec->depth, spec->has_sizes);
    if (spec->variable_count > MAX_UNROLLED_VARIABLES) {
        lwfr_code_print(code, "#define MANY_VARIABLES\n");
    }
    write_fluxes(code, spec, &parts);
    LWFR_TRY(write_constraints(code, problem->formulas, spec, error));
    write_function(code, "sensor", &spec->sensor, 1);
    write_function(code, "sizes", spec->sizes, spec->has_sizes ? spec->variable_count : 0);
    write_function(code, "primitive", spec->primitive, spec->variable_count);
    write_function(code, "conserved", spec->conserved, spec->variable_count);
    lwfr_code_print(code, "#include \"solver/equation/typed.h\"\n");
    return LWFR_OK;
}

static void write_product_function(LwfrCode *code, const char *name, const LwfrFormula *roots,
                                   int count) {
    lwfr_code_print(
        code,
        "%s void eq_%s(THIS, const Vec *u, PLACE, Vec *restrict out) {\n"
        "    const LwfrBindings *bindings = eq->bindings;\n    Vec w[NV];\n"
        "    if (!TYPED) {\n        eq_primitive(eq, u, w);\n    }\n",
        lwfr_code_size(code, roots, (size_t)count) <= MAX_INLINED_SIZE ? "INLINE" : "SHARED", name);
    lwfr_code_statements(code, roots, (size_t)count);
    lwfr_code_print(code, "}\n");
}

void lwfr_products_write(LwfrCode *code, const LwfrProblem *problem) {
    const LwfrProducts *products = &problem->products;
    LwfrFormula factors[LWFR_MAX_PRODUCTS * LWFR_MAX_VARIABLES];
    int count = 0;
    lwfr_code_print(code, "static const struct { int variable, quantity; } PRODUCTS[] = {");
    for (int j = 0; j < products->count; j++) {
        for (int v = 0; v < problem->equation.variable_count; v++) {
            if (products->factors[j][v] != LWFR_NO_FORMULA) {
                factors[count++] = products->factors[j][v];
                lwfr_code_print(code, "{%d, %d}, ", v, j);
            }
        }
    }
    lwfr_code_print(code, "};\nstatic const int GRADIENT_AXIS[] = {");
    for (int j = 0; j < products->count; j++) {
        lwfr_code_print(code, "%d, ", products->axes[j]);
    }
    lwfr_code_print(code, "};\nenum { NQ = %d, NB = %d, QUANTITIES_USE_PLACE = %d };\n",
                    products->count, count, (lwfr_gradient_inputs(problem) & LWFR_USES_SPACE) != 0);
    write_product_function(code, "quantities", products->quantities, products->count);
    write_product_function(code, "factors", factors, count);
}
