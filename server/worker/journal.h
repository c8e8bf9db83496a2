/* The two accounts of a run: log.txt for people, and events.jsonl for the daemon. Both only
 * grow, and a resumed run repeats no frame, warning or line of progress. */
#ifndef LWFR_SERVER_WORKER_JOURNAL_H
#define LWFR_SERVER_WORKER_JOURNAL_H

#include "api/job.h"
#include "solver/compile/compile.h"
#include "solver/run/run.h"

#define LOG_FILE "log.txt"

/* What the events tell of earlier starts in the folder. */
typedef struct {
    int starts;
    uint64_t fingerprint; /* of the first start's job, or 0 */
    int frames;
    int64_t steps; /* the most that were reported */
    bool succeeded;
} Past;

/* Starts as zeros. */
typedef struct {
    LwfrFile *log, *events;
    Past past;
    bool begun;
    LwfrTime time;                /* that is simulated */
    double next_event, next_line; /* of progress, in the run's wall time */
} Journal;

/* Takes the lock that holds across machines, and reads the past. It adds nothing. */
LwfrStatus journal_open(Journal *journal, LwfrFolder *folder, LwfrError *error);

LwfrStatus journal_begin(Journal *journal, const LwfrJob *job, uint64_t fingerprint,
                         LwfrError *error);

/* Reports to the journal and to the terminal. */
LwfrObserver journal_observer(Journal *journal);
LwfrCompileObserver journal_compile_observer(Journal *journal);

LwfrStatus journal_succeed(Journal *journal, const LwfrResult *result, LwfrError *error);

/* `record` is NULL for a run that was stopped before it had a solution. */
LwfrStatus journal_stop(Journal *journal, const LwfrRecord *record, LwfrError *error);

/* Writes what it still can, also if journal_begin failed. */
void journal_fail(Journal *journal, const char *code, const char *message);

void journal_close(Journal *journal);

/* Reports how far a run got before it was halted. */
LwfrStatus journal_reach(Journal *journal, const LwfrRecord *record, LwfrError *error);

#endif
