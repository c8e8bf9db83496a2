/* A solver with several threads. Its results are the same, bit for bit, for any number of them. */
#ifndef LWFR_SOLVER_SCHEME_PARALLEL_H
#define LWFR_SOLVER_SCHEME_PARALLEL_H

#include "solver/scheme/team.h"
#include "solver/solver.h"

/* As lwfr_solver_create, with up to that many threads. */
LwfrStatus lwfr_solver_create_parallel(const LwfrProblem *problem, int threads, LwfrSolver **solver,
                                       LwfrError *error);

/* For those who read the solution between steps, which any number of threads may do at once. */
LwfrTeam *lwfr_solver_team(const LwfrSolver *solver);

/* The bytes that so many threads add to the forecast. */
double lwfr_problem_thread_memory(const LwfrProblem *problem, int threads);

#endif
