/* The threads of a run. */
#ifndef LWFR_SOLVER_PARALLEL_TEAM_H
#define LWFR_SOLVER_PARALLEL_TEAM_H

#include "solver/status.h"

/* Stacks count towards a limit on memory, so they are far smaller than the system's usual. */
enum { LWFR_STACK_BYTES = 1 << 20 };

/* What threads write side by side is kept this far apart, as cache lines are fetched in pairs. */
enum { LWFR_APART = 128 };

typedef struct LwfrTeam LwfrTeam;

/* Does one item. No two calls with the same `member`, from 0 to the size less 1, overlap. */
typedef void LwfrTask(void *context, int member, int item);

/* The calling thread is one of the members, and the only one that takes signals. */
LwfrStatus lwfr_team_create(int size, LwfrTeam **team, LwfrError *error);
void lwfr_team_destroy(LwfrTeam *team);

int lwfr_team_size(const LwfrTeam *team);

/* Does each of `count` items once, in no set order, and returns when all are done. */
void lwfr_team_run(LwfrTeam *team, int count, LwfrTask *task, void *context);

#endif
