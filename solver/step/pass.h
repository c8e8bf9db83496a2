/* The inside of a solver. */
#ifndef LWFR_SOLVER_STEP_PASS_H
#define LWFR_SOLVER_STEP_PASS_H

#include "solver/codegen/native.h"
#include "solver/data/states.h"
#include "solver/parallel/ranks.h"
#include "solver/parallel/subdomain.h"
#include "solver/parallel/tiling.h"
#include "solver/step/diffuse.h"
#include "solver/step/parallel.h"
#include "solver/step/snapshot.h"

/* What one thread has to itself. */
typedef struct {
    _Alignas(LWFR_APART) LwfrTally tally;
    void *work;
} LwfrThread;

struct LwfrSolver {
    LwfrSimd simd;
    unsigned features;
    double least_rate; /* that steps are planned for */
    const LwfrKernel *kernel;
    LwfrNative kernel_code, source_code;
    LwfrStep step;
    LwfrDiffuser *diffuser; /* or NULL */
    LwfrSubdomain subdomain;
    LwfrTiling tiling;
    LwfrTeam *team;
    LwfrThread *threads;
    LwfrRecord record;
    LwfrStepControl control;
    const volatile sig_atomic_t *stop;
    bool stopped; /* on any rank, as of the last pass */
};

/* Sets the initial data. */
LwfrStatus lwfr_solver_start(LwfrSolver *solver, LwfrError *error);

/* Its first part, for a problem that starts from a frame: fills this rank's points of `next`.
 * `failed` is the row at fault. */
LwfrStatus lwfr_solver_restart(const LwfrSolver *solver, size_t *failed, LwfrError *error);

/* The limiter `sharp` finds shocks at the faces during a step. So a run starts with one of no
 * length. */
LwfrStatus lwfr_solver_find_shocks(LwfrSolver *solver, LwfrError *error);

/* Shares this rank's tiles among its threads. */
typedef void LwfrTileVisitor(void *context, int member, LwfrTile tile);
void lwfr_tiles_run(const LwfrSolver *solver, LwfrTileVisitor *visit, void *context);

/* Runs a pass over the whole mesh, adding to the tally. */
void lwfr_pass_run(LwfrSolver *solver, LwfrPass pass, LwfrTally *tally);

/* Fills the nearest `depth` layers of the halos in a copy of the solution. */
void lwfr_halos_exchange(const LwfrSolver *solver, double *solution, int depth);

LwfrTally lwfr_tally_empty(void);
void lwfr_tally_merge(LwfrTally *tally, const LwfrTally *part);

/* Makes `next` the solution, and records what the passes that made it found. */
void lwfr_pass_accept(LwfrSolver *solver, const LwfrTally *tally);

/* The centre of the element at fault, and the time. */
LwfrPlace lwfr_fault_place(const LwfrSolver *solver, const LwfrFault *fault);

#endif
