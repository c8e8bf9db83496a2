/* checkpoint.nc: all that a run needs to go on exactly as if it had never stopped. */
#ifndef LWFR_SOLVER_RUN_CHECKPOINT_H
#define LWFR_SOLVER_RUN_CHECKPOINT_H

#include "solver/output/folder.h"
#include "solver/run/warning.h"

#define LWFR_CHECKPOINT_FILE "checkpoint.nc"

/* What a run carries beside its solver. */
typedef struct {
    uint64_t fingerprint; /* of the job */
    int frames;           /* that have their names */
    int64_t frame_bytes;
    double initial_totals[LWFR_MAX_VARIABLES];
    LwfrWarnings warnings;
    double wall_seconds, cpu_seconds, stepping_cpu_seconds;
    double allowance_used; /* the seconds that count towards the limit on wall time */
} LwfrLedger;

/* Replaces the checkpoint. After a failure the folder still has a good one, if it had one. */
LwfrStatus lwfr_checkpoint_save(LwfrFolder *folder, const LwfrProblem *problem,
                                const LwfrSolver *solver, const LwfrLedger *ledger,
                                LwfrError *error);

/* Puts the checkpoint into a new solver and into `ledger`, whose fingerprint it must have. One that
 * is damaged, foreign or newer is refused as LWFR_STORAGE, and the solver is then of no use. */
LwfrStatus lwfr_checkpoint_load(const LwfrFolder *folder, const LwfrProblem *problem,
                                LwfrSolver *solver, LwfrLedger *ledger, LwfrError *error);

#endif
