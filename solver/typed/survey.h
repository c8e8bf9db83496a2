/* A sample of a typed equation's initial and boundary data. The job alone decides which points it
 * has, so all that follows from it is the same wherever the job runs. */
#ifndef LWFR_SOLVER_TYPED_SURVEY_H
#define LWFR_SOLVER_TYPED_SURVEY_H

#include "solver/equation/law.h"
#include "solver/problem.h"

typedef struct {
    double place[LWFR_AXES], time;
    double u[LWFR_MAX_VARIABLES]; /* conserved and finite, but perhaps not admissible */
} LwfrDatum;

typedef struct {
    LwfrDatum *data;
    size_t count;
} LwfrSurvey;

/* `work` is what a point costs, in additions; costly formulas get fewer points. Free `data` even if
 * this fails. */
LwfrStatus lwfr_survey_take(const LwfrProblem *problem, const LwfrLawSpec *spec, double work,
                            LwfrSurvey *survey, LwfrError *error);

#endif
