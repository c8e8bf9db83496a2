/* What users should know about a run that goes on. Each kind is given once. */
#ifndef LWFR_SOLVER_RUN_WARNING_H
#define LWFR_SOLVER_RUN_WARNING_H

#include "solver/run/measure.h"

typedef enum {
    LWFR_WARNING_UNSTABLE_STEP,
    LWFR_WARNING_COLLAPSED_STEP,
    LWFR_WARNING_UNKNOWN_ERROR,
    LWFR_WARNING_UNKNOWN_OUTPUT,
    LWFR_WARNING_SONIC_JUMP,
    LWFR_WARNING_GROWTH,
    LWFR_WARNING_STIFF_SOURCE,
    LWFR_WARNING_FRONT,
    LWFR_WARNING_COUNT,
} LwfrWarning;

/* Starts as zeros. It is plain data, so a copy carries on where the original stood. */
typedef struct {
    char messages[LWFR_WARNING_COUNT][LWFR_MESSAGE_SIZE]; /* empty until given */
    double early_dt;                                      /* the longest of the first steps */
    int64_t short_steps; /* in a row, up to now; the shortest count for more */
} LwfrWarnings;

/* Each returns a new warning's message, or NULL. */
const char *lwfr_warnings_check_step(LwfrWarnings *warnings, const LwfrProblem *problem,
                                     const LwfrRecord *record);
const char *lwfr_warnings_check_jumps(LwfrWarnings *warnings, const LwfrRecord *record);
const char *lwfr_warnings_check_growth(LwfrWarnings *warnings, const LwfrProblem *problem,
                                       const LwfrRange *ranges, const double *initial_totals,
                                       const double *final_totals);
const char *lwfr_warnings_check_errors(LwfrWarnings *warnings, const LwfrProblem *problem,
                                       const LwfrNorms *norms);
const char *lwfr_warnings_check_ranges(LwfrWarnings *warnings, const LwfrProblem *problem,
                                       const LwfrRange *ranges, const double *integrals);

#endif
