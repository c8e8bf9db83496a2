/* The two accounts of a run: log.txt for people, and events.jsonl for the daemon. */
#ifndef LWFR_SERVER_WORKER_JOURNAL_H
#define LWFR_SERVER_WORKER_JOURNAL_H

#include "api/job.h"
#include "solver/run/run.h"

#define LOG_FILE "log.txt"

/* Starts as zeros. */
typedef struct {
    LwfrFile *log, *events;
    double end;                   /* of the simulated time */
    double next_event, next_line; /* of progress, in seconds since the first step */
} Journal;

LwfrStatus journal_begin(Journal *journal, LwfrFolder *folder, const LwfrJob *job,
                         LwfrError *error);

/* Reports to the journal and to the terminal. */
LwfrObserver journal_observer(Journal *journal);

LwfrStatus journal_succeed(Journal *journal, const LwfrResult *result, LwfrError *error);

/* Writes what it still can, also if journal_begin failed. */
void journal_fail(Journal *journal, const LwfrError *failure);

void journal_close(Journal *journal);

#endif
