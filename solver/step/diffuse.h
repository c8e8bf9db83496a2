/* Diffusion's part in a step. It is split from the hyperbolic part in Strang's way, with the halves
 * that touch merged, and so it has a clock of its own. */
#ifndef LWFR_SOLVER_STEP_DIFFUSE_H
#define LWFR_SOLVER_STEP_DIFFUSE_H

#include "solver/solver.h"

typedef struct LwfrDiffuser LwfrDiffuser;

/* Gives a solver that has its initial data its `diffuser`. All ranks call this together. */
LwfrStatus lwfr_diffuser_create(LwfrSolver *solver, LwfrError *error);
void lwfr_diffuser_destroy(LwfrDiffuser *diffuser);

/* The longest step for which splitting is accurate, where the waves allow `cfl_dt`. */
double lwfr_diffusion_step_limit(const LwfrSolver *solver, double cfl_dt);

/* Takes one super step towards the moment `lead` after the solver's time. */
LwfrStatus lwfr_diffusion_advance(LwfrSolver *solver, double lead, LwfrError *error);

#endif
