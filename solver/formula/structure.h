/* What can be seen in the shape of formulas, and used to make them cheaper. */
#ifndef LWFR_SOLVER_FORMULA_STRUCTURE_H
#define LWFR_SOLVER_FORMULA_STRUCTURE_H

#include "solver/formula/formula.h"

/* The inputs that `roots` still depend on when the values of `parts` are given. */
LwfrStatus lwfr_formula_inputs_beside(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                      size_t root_count, const LwfrFormula *parts,
                                      size_t part_count, LwfrInputs *inputs, LwfrError *error);

/* Whether each root is plainly a sum of those inputs, times factors that do not depend on them. If
 * it may be `affine`, the sum can also have terms that do not. */
LwfrStatus lwfr_formula_are_linear(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                   size_t root_count, LwfrInputs inputs, bool affine, bool *linear,
                                   LwfrError *error);

/* Whether each root is plainly a sum of those shapes in space, or of coordinates, times factors
 * that do not depend on the place. */
LwfrStatus lwfr_formula_are_separable(const LwfrFormulas *formulas, const LwfrFormula *roots,
                                      size_t root_count, const LwfrFormula *shapes,
                                      size_t shape_count, bool *separable, LwfrError *error);

/* Whether its only values are 0 and 1, as those of comparisons and of their logic are. */
bool lwfr_formula_is_condition(const LwfrFormulas *formulas, LwfrFormula formula);

/* Rewrites each sine and cosine of a(x, y) + b(t) by the addition theorem, so that no function is
 * left to depend on both space and time. The values change only by rounding. */
LwfrStatus lwfr_formula_separate_waves(LwfrFormulas *formulas, LwfrFormula *roots,
                                       size_t root_count, LwfrError *error);

#endif
