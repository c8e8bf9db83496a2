/* Gradients that a formula keeps as they were written: those of the state, which only the scheme
 * can take, and those of a place that may jump, where the exact derivative would miss the step.
 * They must all be taken out before the formula is evaluated. */
#ifndef LWFR_SOLVER_FORMULA_GRADIENT_H
#define LWFR_SOLVER_FORMULA_GRADIENT_H

#include "solver/formula/formula.h"

typedef struct {
    LwfrFormula node; /* LWFR_NO_FORMULA if there is none */
    LwfrFormula of;
    int axis;
} LwfrGradient;

/* Finds the formula's first gradient beyond the one given, which may be zeros. */
LwfrStatus lwfr_gradient_next(const LwfrFormulas *formulas, LwfrFormula formula,
                              LwfrGradient *gradient, LwfrError *error);

/* Replaces one that is not of the state by its exact derivative, or all such. */
LwfrStatus lwfr_gradient_derive(LwfrFormulas *formulas, LwfrGradient gradient, LwfrFormula *formula,
                                LwfrError *error);
LwfrStatus lwfr_gradients_derive(LwfrFormulas *formulas, LwfrFormula *formula, LwfrError *error);

/* Writes the formula as rest + factor * gradient, where the factor holds no gradient. If it is not
 * plainly of that form, `factor` is LWFR_NO_FORMULA. */
LwfrStatus lwfr_gradient_split(LwfrFormulas *formulas, LwfrGradient gradient, LwfrFormula formula,
                               LwfrFormula *rest, LwfrFormula *factor, LwfrError *error);

#endif
