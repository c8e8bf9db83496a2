/* A solver with several threads and ranks. Its results are the same, bit for bit, for any number of
 * them. Only a rank's own elements can be read there. */
#ifndef LWFR_SOLVER_STEP_PARALLEL_H
#define LWFR_SOLVER_STEP_PARALLEL_H

#include <signal.h>

#include "solver/mesh/box.h"
#include "solver/parallel/team.h"
#include "solver/solver.h"

/* As lwfr_solver_create, with up to that many threads in each rank. `stop` may be NULL. */
LwfrStatus lwfr_solver_create_parallel(const LwfrProblem *problem, int threads,
                                       const volatile sig_atomic_t *stop, LwfrSolver **solver,
                                       LwfrError *error);

/* Whether `stop` is set here, or was on any rank during a step. */
bool lwfr_solver_is_stopped(const LwfrSolver *solver);

/* The cells that a rank advances, which are whole rows in 2-D and 3-D. An idle rank has none. */
LwfrCells lwfr_solver_cells(const LwfrSolver *solver, int rank);

/* The rank that advances a cell. */
int lwfr_solver_owner(const LwfrSolver *solver, const int *cell);

/* For those who read the solution between steps, which any number of threads may do at once. */
LwfrTeam *lwfr_solver_team(const LwfrSolver *solver);

/* The bytes that a run is expected to allocate: in all, and in one of its ranks. */
double lwfr_problem_memory(const LwfrProblem *problem, int threads, int ranks);
double lwfr_problem_rank_memory(const LwfrProblem *problem, int threads, int rank, int ranks);

#endif
