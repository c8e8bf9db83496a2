/* history.csv: the step, the totals, the least constraint values, the integrals and the probes over
 * time. */
#ifndef LWFR_SOLVER_OUTPUT_HISTORY_H
#define LWFR_SOLVER_OUTPUT_HISTORY_H

#include "solver/output/folder.h"
#include "solver/solver.h"

#define LWFR_HISTORY_FILE "history.csv"

/* Makes the file ready for more rows, and gives the time of its last one, or -INFINITY. */
LwfrStatus lwfr_history_begin(LwfrFile *file, const LwfrProblem *problem, double *last_time,
                              LwfrError *error);

/* Whether the step that just led on from time `before` gets a row. The choice depends on nothing
 * else, so it is the same however the run is timed or interrupted. */
bool lwfr_history_is_due(const LwfrProblem *problem, const LwfrRecord *record, double before);

LwfrStatus lwfr_history_row(LwfrFile *file, const LwfrProblem *problem, const LwfrSolver *solver,
                            LwfrError *error);

#endif
