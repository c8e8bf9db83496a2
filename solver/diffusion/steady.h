/* What diffusion does to the steady state, for checking its balance. */
#ifndef LWFR_SOLVER_DIFFUSION_STEADY_H
#define LWFR_SOLVER_DIFFUSION_STEADY_H

#include "solver/data/balance.h"

/* `forces` starts as zeros, and stays so without diffusion. */
LwfrStatus lwfr_diffusion_of_steady(const LwfrProblem *problem, LwfrDiffusiveForces *forces,
                                    LwfrError *error);

#endif
