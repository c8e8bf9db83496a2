/* Keeping an input of formulas within a limit. */
#ifndef LWFR_SOLVER_FORMULA_CLAMP_H
#define LWFR_SOLVER_FORMULA_CLAMP_H

#include "solver/formula/formula.h"

/* Rewrites the formula to read `limit` wherever the input lies beyond that. */
LwfrStatus lwfr_formula_clamp(LwfrFormulas *formulas, int input, double limit, bool is_lower,
                              LwfrFormula *formula, LwfrError *error);

#endif
