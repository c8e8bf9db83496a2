/* Finds out whether a typed system has a vacuum, such as a dry bed, and makes its formulas bear
 * one. */
#ifndef LWFR_SOLVER_TYPED_VACUUM_H
#define LWFR_SOLVER_TYPED_VACUUM_H

#include "solver/typed/survey.h"

/* A vacuum is a constraint that is just a variable, and whose zero has no waves. It counts if the
 * data touch it, if the products show a free surface, or if `spec` already names it. Every formula
 * that has no value there is then made 0. */
LwfrStatus lwfr_vacuum_find(LwfrProblem *problem, const LwfrSurvey *survey, LwfrLawSpec *spec,
                            LwfrError *error);

/* Does that for more formulas. */
LwfrStatus lwfr_vacuum_guard(const LwfrProblem *problem, const LwfrLawSpec *spec, LwfrFormula *list,
                             int count, LwfrError *error);

#endif
