/* Whether formulas of the place jump. */
#ifndef LWFR_SOLVER_FORMULA_JUMP_H
#define LWFR_SOLVER_FORMULA_JUMP_H

#include "solver/formula/interval.h"

/* Whether it holds a condition, a sign or a whole part of something that depends on the place.
 * Without memory it says so too. */
bool lwfr_formula_may_jump(const LwfrFormulas *formulas, LwfrFormula formula);

/* Whether a formula of the place and the time jumps with the place within box[input], rather than
 * just changing from one expression to another. */
LwfrStatus lwfr_formula_find_jump(const LwfrFormulas *formulas, LwfrFormula formula,
                                  const LwfrInterval *box, bool *jumps, LwfrError *error);

#endif
