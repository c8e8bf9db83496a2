/* One look at Slurm's queue for all tasks, and what follows from it. It runs off the loop. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_SLURM_POLL_H
#define LWFR_SERVER_DAEMON_EXECUTORS_SLURM_POLL_H

#include <sys/queue.h>

#include "server/daemon/executors/slurm/client.h"

typedef enum { BATCH_NEW, BATCH_SUBMITTING, BATCH_SUBMITTED, BATCH_OVER } BatchStage;

/* A task on its way through Slurm. A poll under way has it to itself, but for the first two. */
typedef struct Batch {
    Task *task; /* the loop's; NULL once it was left */
    atomic_bool unwanted;

    TAILQ_ENTRY(Batch) link;
    BatchStage stage;
    char *folder, *name, *ticket;
    TaskNeeds needs;
    bool adopted;     /* and not seen alive since */
    bool missed;      /* by the previous poll */
    bool has_outcome; /* `end` and `cause` are settled, but Slurm has yet to let go */
    int refusals;
    Waiting waiting;
    TaskEnd end;
    char cause[LWFR_MESSAGE_SIZE];
} Batch;

typedef TAILQ_HEAD(Batches, Batch) Batches;

/* These two do not wait. */
Batch *batch_create(Task *task, bool adopted);
void batch_destroy(Batch *batch);

typedef struct {
    bool reached; /* Slurm; `trouble` says why not */
    LwfrError trouble;
    bool acted; /* so that there will soon be news */
} PollResult;

PollResult slurm_poll(SlurmClient *client, Batches *batches);

#endif
