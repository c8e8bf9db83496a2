/* Slurm's commands, and what their answers mean. They wait for the controller. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_SLURM_CLIENT_H
#define LWFR_SERVER_DAEMON_EXECUTORS_SLURM_CLIENT_H

#include "server/daemon/executors/executor.h"
#include "server/daemon/executors/program.h"

typedef struct {
    const Options *options;
    const char *worker;
    Words environment;
    atomic_bool give_up; /* ends the command that is under way */
} SlurmClient;

/* Close it after a failure too. */
LwfrStatus slurm_client_open(SlurmClient *client, const Options *options, const char *worker,
                             LwfrError *error);
void slurm_client_close(SlurmClient *client);

/* A job as Slurm has it. */
typedef struct {
    int64_t id;
    const char *state, *reason, *partitions, *name;
} SlurmJob;

/* All of this user's jobs, with those that ended within the cluster's MinJobAge. */
typedef struct {
    SlurmJob *jobs;
    size_t count;
    char *text;
} SlurmQueue;

/* Clear the queue after a failure too. */
LwfrStatus slurm_list(SlurmClient *client, SlurmQueue *queue, LwfrError *error);
void slurm_queue_clear(SlurmQueue *queue);

/* The newest job of that name which has not ended, or else the newest, or else NULL. */
const SlurmJob *slurm_queue_find(const SlurmQueue *queue, const char *name);

bool slurm_job_has_ended(const SlurmJob *job);

/* Whether it is pending for a reason that no waiting will mend. */
bool slurm_job_can_never_start(const SlurmJob *job);

typedef struct {
    const char *name;
    const char *folder; /* as the nodes know it */
    const char *ticket; /* a file there: the job removes it, and does nothing if it cannot */
    TaskNeeds needs;
} SlurmSubmission;

/* Slurm may have the job whatever the answer is, since its reply can be lost. */
typedef enum { SLURM_ACCEPTED, SLURM_TRY_LATER, SLURM_REFUSED } SlurmAnswer;

/* Sets `error` unless it was accepted. */
SlurmAnswer slurm_submit(SlurmClient *client, const SlurmSubmission *submission, LwfrError *error);

/* Workers get SIGTERM, and are killed after the cluster's KillWait. Only the queue tells whether it
 * worked. */
void slurm_cancel(SlurmClient *client, const Words *ids);

#endif
