#include "solver/diffusion/law.h"

#include "solver/diffusion/builder.h"
#include "solver/formula/gradient.h"
#include "solver/formula/graph.h"
#include "solver/formula/substitute.h"
#include "solver/try.h"

#define SUM(a, b) lwfr_build_sum(builder, a, b)
#define DIFFERENCE(a, b) lwfr_build_difference(builder, a, b)
#define PRODUCT(a, b) lwfr_build_product(builder, a, b)
#define QUOTIENT(a, b) lwfr_build_quotient(builder, a, b)
#define SCALED(factor, a) lwfr_build_scaled(builder, factor, a)
#define RADIUS lwfr_formula_input(LWFR_INPUT_X)

/* In a cylinder Euler's third velocity goes round the axis. */
enum { AROUND = 2 };

static LwfrFormula slope_of(LwfrBuilder *builder, LwfrDiffusion *law, LwfrFormula of, int axis) {
    int j = 0;
    while (j < law->quantity_count && law->quantities[j] != of) {
        j++;
    }
    if (j == LWFR_MAX_DIFFUSED_QUANTITIES) {
        lwfr_fail(&builder->failure, LWFR_INVALID_INPUT,
                  "diffusion may use the gradients of at most %d different expressions",
                  LWFR_MAX_DIFFUSED_QUANTITIES);
    }
    if (axis >= builder->problem->dimensions || j == LWFR_MAX_DIFFUSED_QUANTITIES) {
        return builder->zero;
    }
    law->quantity_count += j == law->quantity_count;
    law->quantities[j] = of;
    return lwfr_formula_input(lwfr_slope_input(j, axis));
}

/* A job's formula, with slopes in the place of its gradients. */
static LwfrFormula import(LwfrBuilder *builder, LwfrDiffusion *law, LwfrFormula given) {
    LwfrFormulas *formulas = builder->problem->formulas;
    LwfrError *failure = &builder->failure;
    LwfrFormula formula = lwfr_build_import(builder, given);
    lwfr_gradients_derive(formulas, &formula, failure);
    while (failure->status == LWFR_OK &&
           (lwfr_formula_inputs(formulas, formula) & LWFR_USES_GRADIENT)) {
        LwfrGradient gradient = {0};
        if (lwfr_gradient_next(formulas, formula, &gradient, failure) == LWFR_OK) {
            LwfrFormula slope = slope_of(builder, law, gradient.of, gradient.axis);
            lwfr_formula_replace(formulas, gradient.node, slope, &formula, failure);
        }
    }
    return failure->status == LWFR_OK ? formula : builder->zero;
}

/* Until the rows are chosen, the lists are by variable. */
static void add_viscosity(LwfrBuilder *builder, LwfrDiffusion *law) {
    const LwfrProblem *problem = builder->problem;
    const LwfrFormula *velocity = builder->primitive + LWFR_MOMENTUM;
    int components = problem->equation.components;
    double curved = problem->geometry;
    LwfrFormula widening = curved > 0 ? QUOTIENT(velocity[0], RADIUS) : builder->zero;
    LwfrFormula expansion = SCALED(curved, widening);
    for (int axis = 0; axis < problem->dimensions; axis++) {
        expansion = SUM(expansion, slope_of(builder, law, velocity[axis], axis));
    }
    LwfrFormula isotropic = SCALED(-2.0 / 3, expansion);
    for (int axis = 0; axis < problem->dimensions; axis++) {
        for (int i = 0; i < components; i++) {
            LwfrFormula strain = SUM(slope_of(builder, law, velocity[i], axis),
                                     slope_of(builder, law, velocity[axis], i));
            bool swirls = problem->geometry == LWFR_CYLINDRICAL && axis == 0 && i == AROUND;
            strain = swirls ? DIFFERENCE(strain, QUOTIENT(velocity[i], RADIUS)) : strain;
            LwfrFormula stress =
                PRODUCT(law->viscosity, i == axis ? SUM(strain, isotropic) : strain);
            LwfrFormula *flux = law->flux[axis];
            flux[LWFR_MOMENTUM + i] = SUM(flux[LWFR_MOMENTUM + i], stress);
            flux[builder->energy] = SUM(flux[builder->energy], PRODUCT(velocity[i], stress));
            if (swirls) {
                law->curvature[LWFR_MOMENTUM + i] = QUOTIENT(stress, RADIUS);
            }
        }
    }
    if (curved > 0) {
        LwfrFormula hoop = PRODUCT(law->viscosity, SUM(SCALED(2, widening), isotropic));
        law->curvature[LWFR_MOMENTUM] = QUOTIENT(SCALED(-curved, hoop), RADIUS);
    }
}

static LwfrFormula temperature(LwfrBuilder *builder, int i, int j) {
    return QUOTIENT(builder->primitive[lwfr_tensor_variable(builder, i, j)],
                    builder->primitive[LWFR_DENSITY]);
}

/* What the Laplacian of a tensor has beside those of its components, times the radius squared. In
 * a cylinder the last component goes round the axis. */
static LwfrFormula turning(LwfrBuilder *builder, int i, int j) {
    int last = builder->problem->equation.components - 1;
    LwfrFormula excess = DIFFERENCE(temperature(builder, 0, 0), temperature(builder, last, last));
    if (builder->problem->geometry == LWFR_SPHERICAL) {
        return i != j ? builder->zero : SCALED(i == 0 ? -4 : 2, excess);
    }
    int turned = (i == 0 || i == last) + (j == 0 || j == last);
    if (turned == 2 && i == j) {
        return SCALED(i == 0 ? -2 : 2, excess);
    }
    return turned == 0 ? builder->zero : SCALED(-turned * turned, temperature(builder, i, j));
}

/* Ten Moment's components share the heat flux of their mean temperature. */
static void add_conduction(LwfrBuilder *builder, LwfrDiffusion *law) {
    const LwfrProblem *problem = builder->problem;
    int size = builder->is_euler ? 1 : problem->equation.components;
    int shares = size > 1 && problem->geometry == LWFR_SPHERICAL ? 3 : size;
    LwfrFormula conductivity = SCALED(1.0 / shares, law->conductivity);
    for (int j = 0; j < size; j++) {
        for (int i = 0; i <= j; i++) {
            int v = lwfr_tensor_variable(builder, i, j);
            for (int axis = 0; axis < problem->dimensions; axis++) {
                LwfrFormula slope = slope_of(builder, law, temperature(builder, i, j), axis);
                law->flux[axis][v] = SUM(law->flux[axis][v], PRODUCT(conductivity, slope));
            }
            if (size > 1 && problem->geometry != LWFR_CARTESIAN) {
                law->curvature[v] = QUOTIENT(PRODUCT(conductivity, turning(builder, i, j)),
                                             PRODUCT(RADIUS, RADIUS));
            }
        }
    }
}

static void choose_rows(const LwfrBuilder *builder, LwfrDiffusion *law) {
    const LwfrProblem *problem = builder->problem;
    for (int v = 0; v < problem->equation.variable_count; v++) {
        int row = law->row_count;
        bool diffuses = false;
        for (int axis = 0; axis < problem->dimensions; axis++) {
            law->typed[axis][row] = law->typed[axis][v];
            law->flux[axis][row] = law->flux[axis][v];
            diffuses |= law->flux[axis][v] != builder->zero;
            LwfrInputs inputs = lwfr_formula_inputs(problem->formulas, law->flux[axis][v]);
            law->uses_time |= (inputs & LWFR_USES_TIME) != 0;
            for (int n = 0; n < law->quantity_count * LWFR_AXES; n++) {
                law->is_mixed |=
                    n % LWFR_AXES != axis && (inputs & LWFR_USES(LWFR_INPUT_PRIMITIVE + n));
            }
        }
        law->curvature[row] = law->curvature[v];
        law->variables[row] = v;
        law->row_count += diffuses;
    }
    for (int j = 0; j < law->quantity_count; j++) {
        law->uses_time |=
            (lwfr_formula_inputs(problem->formulas, law->quantities[j]) & LWFR_USES_TIME) != 0;
    }
}

static void fill_matrix(LwfrBuilder *builder, const LwfrDiffusion *law, int d, int e,
                        LwfrFormula *matrix) {
    LwfrFormulas *formulas = builder->problem->formulas;
    int rows = law->row_count;
    for (int n = 0; n < rows * rows; n++) {
        matrix[n] = builder->zero;
    }
    for (int k = 0; k < law->quantity_count && builder->failure.status == LWFR_OK; k++) {
        LwfrFormula by_slope[LWFR_MAX_VARIABLES];
        LwfrFormula by_variable[LWFR_MAX_VARIABLES];
        for (int i = 0; i < rows; i++) {
            lwfr_formula_derive(formulas, law->flux[d][i], lwfr_slope_input(k, e), &by_slope[i],
                                &builder->failure);
            lwfr_formula_derive(formulas, law->quantities[k],
                                LWFR_INPUT_CONSERVED + law->variables[i], &by_variable[i],
                                &builder->failure);
        }
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < rows; j++) {
                matrix[i * rows + j] =
                    SUM(matrix[i * rows + j], PRODUCT(by_slope[i], by_variable[j]));
            }
        }
    }
}

LwfrStatus lwfr_diffusion_matrix(const LwfrProblem *problem, const LwfrDiffusion *diffusion, int d,
                                 int e, LwfrFormula *matrix, LwfrError *error) {
    LwfrBuilder builder = lwfr_builder_make(problem);
    fill_matrix(&builder, diffusion, d, e, matrix);
    return lwfr_builder_status(&builder, error);
}

static LwfrFormula apply(LwfrBuilder *builder, LwfrOp op, LwfrFormula a) {
    return lwfr_build_checked(builder, lwfr_graph_unary(builder->problem->formulas, op, a));
}

static LwfrFormula lesser(LwfrBuilder *builder, LwfrFormula a, LwfrFormula b) {
    return lwfr_build_checked(builder, lwfr_graph_binary(builder->problem->formulas, OP_MIN, a, b));
}

/* The root of the sum of |M_ij M_ji| does not depend on the variables' units. */
static void bound_diffusivities(LwfrBuilder *builder, LwfrDiffusion *law) {
    enum { ENTRIES = LWFR_MAX_VARIABLES * LWFR_MAX_VARIABLES };
    int axes = builder->problem->dimensions;
    int rows = law->row_count;
    LwfrFormula there[ENTRIES] = {0};
    LwfrFormula back[ENTRIES] = {0};
    LwfrFormula least = builder->zero;
    for (int d = 0; d < axes; d++) {
        for (int e = d; e < axes; e++) {
            LwfrFormula sum = builder->zero;
            fill_matrix(builder, law, d, e, there);
            fill_matrix(builder, law, e, d, back);
            for (int i = 0; i < rows; i++) {
                for (int j = 0; j < rows; j++) {
                    LwfrFormula term = PRODUCT(there[i * rows + j], back[j * rows + i]);
                    sum = SUM(sum, apply(builder, OP_ABS, term));
                }
            }
            law->bounds[d * axes + e] = law->bounds[e * axes + d] = apply(builder, OP_SQRT, sum);
            LwfrFormula trace = builder->zero;
            for (int i = 0; d == e && i < rows; i++) {
                trace = SUM(trace, there[i * rows + i]);
            }
            least = d == e ? lesser(builder, least, trace) : least;
        }
    }
    LwfrFormula coefficients[] = {law->viscosity, law->conductivity};
    for (int n = 0; n < 2; n++) {
        if (coefficients[n] != LWFR_NO_FORMULA) {
            least =
                lesser(builder, least, QUOTIENT(coefficients[n], builder->primitive[LWFR_DENSITY]));
        }
    }
    law->bounds[axes * axes] = least;
}

LwfrStatus lwfr_diffusion_build(const LwfrProblem *problem, const LwfrDiffusionSpec *spec,
                                LwfrDiffusion *diffusion, LwfrError *error) {
    LwfrBuilder builder = lwfr_builder_make(problem);
    for (int v = 0; v < problem->equation.variable_count; v++) {
        diffusion->curvature[v] = builder.zero;
        for (int axis = 0; axis < problem->dimensions; axis++) {
            diffusion->flux[axis][v] = diffusion->typed[axis][v] =
                import(&builder, diffusion, spec->flux[axis][v]);
        }
    }
    if (spec->viscosity != LWFR_NO_FORMULA) {
        diffusion->viscosity = import(&builder, diffusion, spec->viscosity);
        add_viscosity(&builder, diffusion);
    }
    if (spec->conductivity != LWFR_NO_FORMULA) {
        diffusion->conductivity = import(&builder, diffusion, spec->conductivity);
        add_conduction(&builder, diffusion);
    }
    LWFR_TRY(lwfr_builder_status(&builder, error));
    if (diffusion->quantity_count == 0) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "no flux here uses a gradient of the solution along the domain's axes, so "
                         "nothing diffuses; write one like \"nu*grad_x(u)\", or remove it");
    }
    choose_rows(&builder, diffusion);
    bound_diffusivities(&builder, diffusion);
    lwfr_build_surfaces(&builder, diffusion);
    return lwfr_builder_status(&builder, error);
}

LwfrStatus lwfr_diffusion_flatten(LwfrFormulas *formulas, LwfrFormula *list, size_t count,
                                  LwfrError *error) {
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    for (int input = LWFR_INPUT_PRIMITIVE; input < LWFR_INPUT_COUNT; input++) {
        LWFR_TRY(lwfr_formula_constant(formulas, 0, &images[input], error));
    }
    return lwfr_formula_substitute(formulas, images, list, count, error);
}
