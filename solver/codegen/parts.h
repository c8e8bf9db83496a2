/* The nonlinear parts of a typed equation's fluxes. Only they have to be followed through a step,
 * so the fewer there are the better. */
#ifndef LWFR_SOLVER_CODEGEN_PARTS_H
#define LWFR_SOLVER_CODEGEN_PARTS_H

#include "solver/equation/law.h"

typedef struct {
    LwfrFluxTerm flux[LWFR_AXES][LWFR_MAX_VARIABLES], hoop[LWFR_MAX_VARIABLES];
    LwfrFormula parts[(LWFR_AXES + 1) * LWFR_MAX_VARIABLES];
    int count;
} LwfrParts;

/* A flux that is a simple multiple of a variable or of an earlier flux gets no part of its own,
 * however it is written: rho*(m/rho) is m. */
LwfrStatus lwfr_parts_find(const LwfrFormulas *formulas, const LwfrLawSpec *spec, LwfrParts *parts,
                           LwfrError *error);

#endif
