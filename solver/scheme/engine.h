/* The inside of a solver. */
#ifndef LWFR_SOLVER_SCHEME_ENGINE_H
#define LWFR_SOLVER_SCHEME_ENGINE_H

#include "solver/kernel/kernel.h"
#include "solver/scheme/parallel.h"
#include "solver/scheme/ranks.h"
#include "solver/scheme/slab.h"
#include "solver/scheme/snapshot.h"
#include "solver/scheme/states.h"
#include "solver/scheme/tiling.h"

/* What one thread has to itself. */
typedef struct {
    _Alignas(LWFR_APART) LwfrTally tally;
    void *work;
} LwfrDesk;

struct LwfrSolver {
    LwfrSimd simd;
    const LwfrKernel *kernel;
    LwfrStep step;
    LwfrSlab slab;
    LwfrTiling tiling;
    LwfrTeam *team;
    LwfrDesk *desks;
    LwfrRecord record;
    LwfrPace pace;
    const volatile sig_atomic_t *stop;
    bool stopped; /* on any rank, as of the last pass */
};

/* Sets the initial data. */
LwfrStatus lwfr_engine_start(LwfrSolver *solver, LwfrError *error);

/* Runs a pass over the whole mesh, adding to the tally. */
void lwfr_engine_run(LwfrSolver *solver, LwfrPass pass, LwfrTally *tally);

/* Fills the nearest `depth` layers of the halos in a copy of the solution. */
void lwfr_engine_exchange(const LwfrSolver *solver, double *solution, int depth);

LwfrTally lwfr_tally_empty(void);

/* Makes `next` the solution, and records what the passes that made it found. */
void lwfr_engine_accept(LwfrSolver *solver, const LwfrTally *tally);

/* The centre of the element at fault, and the time. */
LwfrPlace lwfr_fault_place(const LwfrSolver *solver, const LwfrFault *fault);

#endif
