/*     NEW --ticket--> SUBMITTING --sbatch, or found in the queue--> SUBMITTED --> OVER
 *                                                                       ^
 *                                                                    adopted
 *
 * Slurm's id for a job is never stored, since the daemon can die before it hears it. Instead:
 *
 * - The name in Slurm follows from the job's folder and attempt, which are on disk before sbatch
 *   runs. So any daemon finds the job again.
 * - An attempt has one ticket, an empty file in the folder, made before the first sbatch. A batch
 *   job starts the worker only if it is the one to remove the ticket. So sbatch may be repeated
 *   when its answer was lost.
 * - A task is over only once its ticket is gone. So a batch job that turns up late, as from the
 *   sbatch of a daemon that was killed, does nothing. */
#include "server/daemon/executors/slurm/poll.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/folder.h"

/* One refusal may be an outage in words that we do not know. Each follows a good look at the queue,
 * so several are not. */
enum { MAX_REFUSALS = 3 };

typedef struct {
    SlurmClient *client;
    SlurmQueue queue;
    Words unwanted; /* the ids to cancel */
    Waiting delay;  /* why this poll submits no more */
    bool acted;
} Poll;

/* FNV-1a. It tells apart the jobs of services that run as one user. */
static uint64_t hash(const char *text) {
    uint64_t value = 0xcbf29ce484222325;
    for (; *text != '\0'; text++) {
        value = (value ^ (unsigned char)*text) * 0x100000001b3;
    }
    return value;
}

Batch *batch_create(Task *task, bool adopted) {
    Batch *batch = memory_allocate(sizeof *batch);
    batch->task = task;
    batch->stage = adopted ? BATCH_SUBMITTED : BATCH_NEW;
    batch->adopted = adopted;
    batch->needs = task->needs;
    batch->folder = memory_format("%s", task->folder);
    batch->name = memory_format("lwfr-%" PRId64 ".%d-%016" PRIx64, task->job, task->attempt,
                                hash(task->folder));
    batch->ticket = memory_format("%s/.ticket-%d", task->folder, task->attempt);
    return batch;
}

void batch_destroy(Batch *batch) {
    free(batch->folder);
    free(batch->name);
    free(batch->ticket);
    free(batch);
}

__attribute__((format(printf, 2, 3))) static void set_waiting(Waiting *waiting, const char *format,
                                                              ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(waiting->text, sizeof waiting->text, format, arguments);
    va_end(arguments);
}

/* The first cause stands. */
__attribute__((format(printf, 3, 4))) static void set_outcome(Batch *batch, TaskEnd end,
                                                              const char *format, ...) {
    if (batch->has_outcome) {
        return;
    }
    batch->has_outcome = true;
    batch->end = end;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(batch->cause, sizeof batch->cause, format, arguments);
    va_end(arguments);
}

/* True if the ticket was unused, so that no worker has started or ever will. */
static bool withdraw_ticket(const Batch *batch) {
    return unlink(batch->ticket) == 0;
}

static bool ticket_was_used(const Batch *batch) {
    /* Unlike stat, this asks the server of a network file system. */
    int file = open(batch->ticket, O_RDONLY | O_CLOEXEC);
    if (file >= 0) {
        close(file);
    }
    return file < 0 && errno == ENOENT;
}

static void issue_ticket(Batch *batch) {
    char *errors = memory_format("%s/" FOLDER_STDERR_FILE, batch->folder);
    unlink(errors);
    free(errors);
    int file = open(batch->ticket, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file >= 0 && close(file) == 0) {
        batch->stage = BATCH_SUBMITTING;
    } else {
        set_outcome(batch, TASK_EXITED, "the job could not be handed to Slurm (%s)",
                    strerror(errno));
        batch->stage = BATCH_OVER;
    }
}

static void submit(Poll *poll, Batch *batch) {
    if (*poll->delay.text != '\0') {
        batch->waiting = poll->delay;
        return;
    }
    /* The folder of jobs may be a link to the shared file system, which the nodes do not have. */
    char *real = realpath(batch->folder, NULL);
    SlurmSubmission submission = {.name = batch->name,
                                  .folder = real != NULL ? real : batch->folder,
                                  .ticket = strrchr(batch->ticket, '/') + 1,
                                  .needs = batch->needs};
    LwfrError error;
    SlurmAnswer answer = slurm_submit(poll->client, &submission, &error);
    free(real);
    poll->acted |= answer != SLURM_TRY_LATER;
    if (answer == SLURM_ACCEPTED) {
        batch->stage = BATCH_SUBMITTED;
        set_waiting(&batch->waiting, "It was just handed to Slurm.");
        return;
    }
    set_waiting(&batch->waiting, "Slurm has not taken it yet: %s", error.message);
    if (answer == SLURM_TRY_LATER) {
        poll->delay = batch->waiting;
    } else if (++batch->refusals == MAX_REFUSALS) {
        set_outcome(batch, TASK_REFUSED, "Slurm refused the job: %s", error.message);
    }
}

static void follow(Poll *poll, Batch *batch, const SlurmJob *job) {
    bool running = strcmp(job->state, "RUNNING") == 0;
    bool completing = strcmp(job->state, "COMPLETING") == 0;
    batch->adopted = false;
    batch->missed = false;
    if (slurm_job_can_never_start(job)) {
        set_outcome(
            batch, TASK_REFUSED,
            "Slurm can never run the job (%s); resume it with resources that the partition allows",
            job->reason);
    }
    if ((batch->unwanted || batch->has_outcome) && !completing) {
        words_add(&poll->unwanted, "%" PRId64, job->id);
    }
    if (running || completing) {
        batch->waiting = (Waiting){0};
    } else if (strcmp(job->state, "PENDING") == 0) {
        set_waiting(&batch->waiting, "Slurm job %" PRId64 " is pending: %s.", job->id,
                    strcmp(job->reason, "None") == 0 ? "not scheduled yet" : job->reason);
    } else {
        set_waiting(&batch->waiting, "Slurm job %" PRId64 " is %s.", job->id, job->state);
    }
}

static TaskEnd end_of(const SlurmJob *job) {
    if (strcmp(job->state, "PREEMPTED") == 0) {
        return TASK_INTERRUPTED;
    }
    if (strcmp(job->state, "CANCELLED") == 0) {
        return TASK_EVICTED;
    }
    if (strcmp(job->reason, "BadConstraints") == 0) {
        return TASK_REFUSED;
    }
    return strcmp(job->state, "OUT_OF_MEMORY") == 0 ? TASK_OUT_OF_MEMORY : TASK_EXITED;
}

/* `job` has ended, or is NULL. */
static void conclude(Poll *poll, Batch *batch, const SlurmJob *job) {
    bool unused = withdraw_ticket(batch);
    if (job == NULL && !unused && !batch->missed) {
        /* It may have arrived and started since the queue was listed. */
        batch->missed = true;
        poll->acted = true;
        return;
    }
    if (job == NULL) {
        set_outcome(batch, batch->adopted ? TASK_INTERRUPTED : TASK_EXITED, "Slurm lost the job");
    } else if (unused && end_of(job) == TASK_EXITED) {
        set_outcome(batch, TASK_EXITED,
                    "Slurm job %" PRId64 ", whose node may lack the job's folder, ended as %s (%s)",
                    job->id, job->state, job->reason);
    } else {
        set_outcome(batch, end_of(job), "Slurm job %" PRId64 " ended as %s", job->id, job->state);
    }
    batch->stage = BATCH_OVER;
}

static void advance(Poll *poll, Batch *batch) {
    const SlurmJob *job = slurm_queue_find(&poll->queue, batch->name);
    bool alive = job != NULL && !slurm_job_has_ended(job);
    /* A refusal, too, can leave an ended job in the queue. */
    if (batch->stage == BATCH_SUBMITTING &&
        (alive || batch->unwanted || batch->has_outcome || ticket_was_used(batch))) {
        batch->stage = BATCH_SUBMITTED;
    }
    if (batch->stage == BATCH_NEW) {
        issue_ticket(batch);
    }
    if (batch->stage == BATCH_SUBMITTING) {
        submit(poll, batch);
    } else if (batch->stage == BATCH_SUBMITTED && alive) {
        follow(poll, batch, job);
    } else if (batch->stage == BATCH_SUBMITTED) {
        conclude(poll, batch, job);
    }
}

PollResult slurm_poll(SlurmClient *client, Batches *batches) {
    Poll poll = {.client = client};
    PollResult result = {0};
    result.reached = slurm_list(client, &poll.queue, &result.trouble) == LWFR_OK;
    for (Batch *at = TAILQ_FIRST(batches); at != NULL && !client->give_up;
         at = TAILQ_NEXT(at, link)) {
        if (at->stage == BATCH_NEW && at->unwanted) {
            set_outcome(at, TASK_INTERRUPTED, "it was not wanted any more");
            at->stage = BATCH_OVER;
        } else if (result.reached) {
            advance(&poll, at);
        } else {
            set_waiting(&at->waiting, "Slurm cannot be reached: %s", result.trouble.message);
        }
    }
    if (poll.unwanted.count > 0) {
        slurm_cancel(client, &poll.unwanted);
    }
    result.acted = poll.acted;
    words_clear(&poll.unwanted);
    slurm_queue_clear(&poll.queue);
    return result;
}
