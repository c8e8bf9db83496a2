/* frames.pvd: the list of VTK frames and their times, which ParaView opens as one animation. */
#ifndef LWFR_SOLVER_OUTPUT_COLLECTION_H
#define LWFR_SOLVER_OUTPUT_COLLECTION_H

#include "solver/output/folder.h"
#include "solver/problem.h"

/* Stages the list of the first `count` frames, to replace the earlier one. They are at the output
 * times, except that a failed run's last frame falls short: hence `last_time`. */
LwfrStatus lwfr_collection_stage(const LwfrOutput *output, int count, double last_time,
                                 LwfrFolder *folder, LwfrError *error);

#endif
