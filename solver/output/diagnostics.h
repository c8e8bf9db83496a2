/* The formulas of the state that a job names in `output.fields` or `output.integrals`. */
#ifndef LWFR_SOLVER_OUTPUT_DIAGNOSTICS_H
#define LWFR_SOLVER_OUTPUT_DIAGNOSTICS_H

#include "solver/output/slopes.h"

/* Of each kind. Whoever views a frame may ask for one field more. */
enum { LWFR_MAX_DIAGNOSTICS = 32, LWFR_DIAGNOSTICS_ROOM = LWFR_MAX_DIAGNOSTICS + 1 };

struct LwfrDiagnostics {
    int count;
    const char *names[LWFR_DIAGNOSTICS_ROOM];
    LwfrFormula formulas[LWFR_DIAGNOSTICS_ROOM];
    LwfrFormula exact[LWFR_DIAGNOSTICS_ROOM]; /* of x, y, t; or none */
    LwfrStateProgram *program;                /* of them all; NULL if there are none */
    LwfrSlopes slopes;
};

#endif
