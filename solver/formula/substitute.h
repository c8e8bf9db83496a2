/* Putting formulas in the place of inputs. */
#ifndef LWFR_SOLVER_FORMULA_SUBSTITUTE_H
#define LWFR_SOLVER_FORMULA_SUBSTITUTE_H

#include "solver/formula/formula.h"

/* Rewrites list[count] to read images[input] for each input that has an image. */
LwfrStatus lwfr_formula_substitute(LwfrFormulas *formulas,
                                   const LwfrFormula images[LWFR_INPUT_COUNT], LwfrFormula *list,
                                   size_t count, LwfrError *error);

/* Rewrites it to read `image` in the place of one of its parts. */
LwfrStatus lwfr_formula_replace(LwfrFormulas *formulas, LwfrFormula part, LwfrFormula image,
                                LwfrFormula *formula, LwfrError *error);

/* Rewrites the formula to read `limit` wherever the input lies beyond that. */
LwfrStatus lwfr_formula_clamp(LwfrFormulas *formulas, int input, double limit, bool is_lower,
                              LwfrFormula *formula, LwfrError *error);

#endif
