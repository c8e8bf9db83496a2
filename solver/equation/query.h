/* Formulas of the state, the place and the time, evaluated at one point. The values do not depend
 * on the vector width in use, and any thread may ask. */
#ifndef LWFR_SOLVER_EQUATION_QUERY_H
#define LWFR_SOLVER_EQUATION_QUERY_H

#include "solver/formula/program.h"

enum { LWFR_MAX_QUERY = LWFR_MAX_VARIABLES * LWFR_MAX_VARIABLES };

/* One that is all zeros has no formulas. */
typedef struct {
    LwfrProgram *program;
    int variable_count, count;
    int axis_count; /* that are read of a place */
} LwfrQuery;

/* Takes at most LWFR_MAX_QUERY formulas. Clear the query even if this fails. */
LwfrStatus lwfr_query_compile(const LwfrFormulas *formulas, const LwfrFormula *list, int count,
                              int variable_count, LwfrQuery *query, LwfrError *error);
void lwfr_query_clear(LwfrQuery *query);

/* u[variable] and place[axis] -> values[count]. */
void lwfr_query_run(const LwfrQuery *query, const double *u, const double *place, double t,
                    double *values);

#endif
