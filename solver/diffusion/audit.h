/* Tries a job's diffusion on a sample of its initial data. */
#ifndef LWFR_SOLVER_DIFFUSION_AUDIT_H
#define LWFR_SOLVER_DIFFUSION_AUDIT_H

#include "solver/diffusion/law.h"

typedef struct {
    double rate; /* the largest sum of diffusivity / width^2 */
    /* After a refusal: the key of `diffusion` and the variable at fault, where there is one. */
    const char *key, *variable;
} LwfrDiffusionAudit;

/* Refuses a coefficient that is negative, and a flux that is not dissipative, as
 * LWFR_INVALID_INPUT. The data must be admissible. */
LwfrStatus lwfr_diffusion_audit(const LwfrProblem *problem, LwfrDiffusionAudit *audit,
                                LwfrError *error);

#endif
