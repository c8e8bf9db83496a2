/* Finds the likely mistakes in a typed equation, by trying it on its data. */
#ifndef LWFR_SOLVER_TYPED_AUDIT_H
#define LWFR_SOLVER_TYPED_AUDIT_H

#include "solver/equation/law.h"
#include "solver/typed/survey.h"

/* All pass over data that is not admissible, and report a mistake as LWFR_INVALID_INPUT. */

/* Refuses a variable that does not come back from the primitive ones. */
LwfrStatus lwfr_audit_conversion(const LwfrProblem *problem, const LwfrSurvey *survey,
                                 int *variable, LwfrError *error);

/* Refuses the flux of a variable if it is not finite. */
LwfrStatus lwfr_audit_flux(const LwfrProblem *problem, const LwfrSurvey *survey, int axis,
                           int *variable, LwfrError *error);

/* Refuses a speed that is not finite, or clearly below the spectral radius of the flux Jacobian, or
 * below that of a scalar's jump. */
LwfrStatus lwfr_audit_speed(const LwfrProblem *problem, const LwfrSurvey *survey,
                            const LwfrLawSpec *spec, int axis, LwfrError *error);

#endif
