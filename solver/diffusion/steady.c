#include "solver/diffusion/steady.h"

#include "solver/diffusion/builder.h"
#include "solver/formula/substitute.h"
#include "solver/try.h"

/* Lets the steady state stand for the conserved variables, and its slopes for the slopes. */
static LwfrStatus find_images(LwfrBuilder *builder, LwfrFormula *images, LwfrError *error) {
    const LwfrProblem *problem = builder->problem;
    LwfrFormula primitive[LWFR_MAX_VARIABLES] = {0};
    for (int v = 0; v < problem->equation.variable_count; v++) {
        primitive[v] = lwfr_build_import(builder, problem->steady[v]);
    }
    lwfr_build_conserved(builder, primitive, images + LWFR_INPUT_CONSERVED);
    for (int j = 0; j < problem->diffusion->quantity_count; j++) {
        LwfrFormula quantity = problem->diffusion->quantities[j];
        LWFR_TRY(lwfr_formula_substitute(problem->formulas, images, &quantity, 1, error));
        for (int axis = 0; axis < problem->dimensions; axis++) {
            LWFR_TRY(lwfr_formula_derive(problem->formulas, quantity, LWFR_INPUT_X + axis,
                                         &images[lwfr_slope_input(j, axis)], error));
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_diffusion_of_steady(const LwfrProblem *problem, LwfrDiffusiveForces *forces,
                                    LwfrError *error) {
    const LwfrDiffusion *law = problem->diffusion;
    if (law == NULL) {
        return LWFR_OK;
    }
    LwfrBuilder builder = lwfr_builder_make(problem);
    LwfrFormula images[LWFR_INPUT_COUNT] = {0};
    LWFR_TRY(find_images(&builder, images, error));
    for (int row = 0; row < law->row_count; row++) {
        int v = law->variables[row];
        for (int axis = 0; axis < problem->dimensions; axis++) {
            forces->flux[axis][v] = law->flux[axis][row];
        }
        if (problem->geometry != LWFR_CARTESIAN) {
            LwfrFormula widened = lwfr_build_scaled(&builder, problem->geometry, law->flux[0][row]);
            forces->source[v] = lwfr_build_sum(
                &builder, law->curvature[row],
                lwfr_build_quotient(&builder, widened, lwfr_formula_input(LWFR_INPUT_X)));
        }
    }
    LWFR_TRY(lwfr_builder_status(&builder, error));
    for (int axis = 0; axis < problem->dimensions; axis++) {
        LWFR_TRY(lwfr_formula_substitute(problem->formulas, images, forces->flux[axis],
                                         LWFR_MAX_VARIABLES, error));
    }
    return lwfr_formula_substitute(problem->formulas, images, forces->source, LWFR_MAX_VARIABLES,
                                   error);
}
