/* A study as it was sent, and the jobs that it stands for. */
#ifndef LWFR_SERVER_DAEMON_STUDIES_PLAN_H
#define LWFR_SERVER_DAEMON_STUDIES_PLAN_H

#include "api/job.h"
#include "api/json/mistakes.h"
#include "server/daemon/studies/grid.h"

/* Starts as {0}. */
typedef struct {
    json_t *document, *job, *vary; /* the last two are parts of the first */
    const char *name, *description;
    Grid grid;
    LwfrMistakes mistakes, warnings; /* with pointers into the document */
    json_t *blamed; /* the set of members' mistakes and warnings that are among those */
    json_t *unused; /* the varied parameters and tables that no member has used so far */
} Plan;

/* Checks all but the members themselves. */
LwfrVerdict plan_read(Plan *plan, const Text *body);
void plan_clear(Plan *plan);

/* A member's job, as a new reference. */
json_t *plan_member(const Plan *plan, int member);

/* Adds the mistakes of a member's job, but for those that an earlier member had too. */
void plan_blame(Plan *plan, int member, const json_t *mistakes);

/* Takes note of a member that was accepted: its warnings, and the parameters that it uses. */
void plan_review(Plan *plan, int member, const LwfrJob *job);

/* Once all members are reviewed: a new list, often empty, of {pointer, message}. */
json_t *plan_warnings(Plan *plan);

#endif
