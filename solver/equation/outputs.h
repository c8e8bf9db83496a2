/* Quantities that a typed equation derives from its variables. Only results hold them. */
#ifndef LWFR_SOLVER_EQUATION_OUTPUTS_H
#define LWFR_SOLVER_EQUATION_OUTPUTS_H

#include "solver/equation/equation.h"
#include "solver/equation/query.h"

enum { LWFR_MAX_OUTPUTS = 16 };

typedef struct {
    const char *names[LWFR_MAX_OUTPUTS];
    LwfrFormula exact[LWFR_MAX_OUTPUTS]; /* of x, y, t; or none */
    LwfrQuery query;                     /* which counts them */
} LwfrOutputs;

/* A built-in equation has none. */
const LwfrOutputs *lwfr_equation_outputs(const LwfrEquation *equation);

#endif
