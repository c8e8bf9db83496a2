/* A run as the ranks other than 0 see it. */
#ifndef LWFR_SOLVER_RUN_FOLLOW_H
#define LWFR_SOLVER_RUN_FOLLOW_H

#include <signal.h>

#include "solver/problem.h"

/* Carries out the orders of rank 0 until it calls lwfr_dismiss. Rank 0 hears of any failure, and
 * of `stop` being set. */
void lwfr_follow(const LwfrProblem *problem, int threads, const volatile sig_atomic_t *stop);

void lwfr_dismiss(void);

#endif
