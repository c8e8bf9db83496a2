/* The magnitudes of a typed equation, and its default sensor, as its data suggest them. */
#ifndef LWFR_SOLVER_TYPED_SCALES_H
#define LWFR_SOLVER_TYPED_SCALES_H

#include "solver/equation/law.h"
#include "solver/typed/survey.h"

/* Also gives `spec` a sensor if it has none. */
LwfrStatus lwfr_scales_choose(const LwfrProblem *problem, const LwfrSurvey *survey,
                              LwfrLawSpec *spec, LwfrScales *scales, LwfrError *error);

#endif
