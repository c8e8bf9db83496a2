/* Rounding can take a solution just past a bound that it touches, where a formula such as u^1.5 has
 * no value. */
#ifndef LWFR_SOLVER_TYPED_BOUNDS_H
#define LWFR_SOLVER_TYPED_BOUNDS_H

#include "solver/equation/law.h"
#include "solver/typed/survey.h"

/* Past a bound on one variable, gives each such flux, speed and sensor its value on the bound. The
 * others stay as smooth as they are. */
LwfrStatus lwfr_bounds_extend(LwfrFormulas *formulas, const LwfrSurvey *survey,
                              const LwfrScales *scales, LwfrLawSpec *spec, LwfrError *error);

#endif
