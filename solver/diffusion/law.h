/* A job's diffusion, as formulas of the conserved variables, the place, the time and the slopes.
 *
 *   law.c      the fluxes        walls.c   what stands at a boundary   builder.h  what both use
 *   audit.h    trying them       module.h  compiling them              stages.h   super steps
 *   sweep.h    the compiled pass, with side.h, face.h and volume.h    steady.h  its balance
 *
 * solver/step/diffuse.c takes the steps. */
#ifndef LWFR_SOLVER_DIFFUSION_LAW_H
#define LWFR_SOLVER_DIFFUSION_LAW_H

#include "solver/problem.h"

/* The expressions whose gradients the fluxes use. */
enum { LWFR_MAX_DIFFUSED_QUANTITIES = LWFR_PRIMITIVE_BITS / LWFR_AXES };

/* The formulas hold no primitive variable, so those inputs stand for the slopes. */
static inline int lwfr_slope_input(int quantity, int axis) {
    return LWFR_INPUT_PRIMITIVE + quantity * LWFR_AXES + axis;
}

/* The sides of the domain, and then the faces of solids across each axis. */
enum { LWFR_SURFACES = LWFR_SIDE_COUNT + LWFR_AXES };

/* What a surface prescribes, from the state just inside. */
typedef struct {
    LwfrFormula state[LWFR_MAX_VARIABLES]; /* conserved; none if there is no such surface */
    LwfrFormula open[LWFR_MAX_VARIABLES];  /* per row: not 0 where it can diffuse through */
} LwfrSurface;

/* A row is a variable that diffuses. */
struct LwfrDiffusion {
    int row_count, quantity_count;
    int variables[LWFR_MAX_VARIABLES]; /* of the rows, rising */
    LwfrFormula quantities[LWFR_MAX_DIFFUSED_QUANTITIES];
    LwfrFormula flux[LWFR_AXES][LWFR_MAX_VARIABLES];  /* per row */
    LwfrFormula typed[LWFR_AXES][LWFR_MAX_VARIABLES]; /* the part that the job spells out */
    LwfrFormula curvature[LWFR_MAX_VARIABLES];        /* the source due to radial geometry */
    LwfrFormula viscosity, conductivity;              /* or none */
    /* [d * dimensions + e]: bounds the diffusivities that link a slope along e to a flux along d.
     * The entry after those is negative where a diffusivity is. */
    LwfrFormula bounds[LWFR_AXES * LWFR_AXES + 1];
    bool is_mixed;                          /* a flux along one axis uses a slope along another */
    bool uses_time;                         /* in the fluxes */
    LwfrSurface surfaces[2][LWFR_SURFACES]; /* of the solution, and of the steady state */
};

/* For a problem whose equation is complete. `diffusion` starts as zeros. */
LwfrStatus lwfr_diffusion_build(const LwfrProblem *problem, const LwfrDiffusionSpec *spec,
                                LwfrDiffusion *diffusion, LwfrError *error);

/* matrix[row][row]: how the fluxes along d change with the variables' slopes along e. */
LwfrStatus lwfr_diffusion_matrix(const LwfrProblem *problem, const LwfrDiffusion *diffusion, int d,
                                 int e, LwfrFormula *matrix, LwfrError *error);

/* Rewrites the formulas for slopes of zero. */
LwfrStatus lwfr_diffusion_flatten(LwfrFormulas *formulas, LwfrFormula *list, size_t count,
                                  LwfrError *error);

#endif
