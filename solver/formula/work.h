/* How long formulas take to evaluate, known before any is compiled. */
#ifndef LWFR_SOLVER_FORMULA_WORK_H
#define LWFR_SOLVER_FORMULA_WORK_H

#include "solver/formula/formula.h"

/* Adds to `work` the rough cost, in additions, of evaluating `roots` together at one point. What
 * they share counts once. */
LwfrStatus lwfr_formula_add_work(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                 size_t root_count, double *work, LwfrError *error);

#endif
