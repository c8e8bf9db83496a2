#include "server/daemon/executors/slurm/client.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/base/text.h"
#include "server/daemon/jobs/folder.h"

enum {
    PATIENCE_SECONDS = 120,
    /* Slurm may send the warning up to a minute earlier than it is asked to. */
    WARNING_SECONDS = 60,
    /* So that wall_seconds runs out before the earliest warning, also after a slow start. */
    TIME_MARGIN_SECONDS = WARNING_SECONDS + 60 + 60,
    MAX_MINUTES = 365 * 24 * 60,
    /* For a rank's libraries and buffers, which the estimate leaves out. */
    RANK_MEBIBYTES = 256,
};

/* Of the estimate, for the rows that ranks share and for an uneven split. */
static const double memory_factor = 1.25;

/* The same for every job, so that nothing has to be quoted. */
static const char script[] = "#!/bin/sh\n"
                             "rm -- \"$1\" || exit\n"
                             "shift\n"
                             "exec \"$@\"\n";

static bool matches(const char *text, const char *const *patterns) {
    while (*patterns != NULL && fnmatch(*patterns, text, 0) != 0) {
        patterns++;
    }
    return *patterns != NULL;
}

static bool is_withheld(const char *variable) {
    /* A user's filters would hide our jobs, and the daemon's settings are no business of a job.
     * sbatch sets one kind of SLURM_MEM_PER_*, and srun refuses to start if it finds two. */
    static const char *const always[] = {"SQUEUE_*", "SCANCEL_*", "LWFRD_*", "SLURM_MEM_PER_*",
                                         NULL};
    /* If the daemon runs in an allocation, srun would take what describes that for its options. */
    static const char *const of_allocation[] = {"SLURM_*", "PMI_*", "PMIX_*", NULL};
    static const char *const of_site[] = {"SLURM_CONF=*", "SLURM_CONF_SERVER=*", "SLURM_JWT=*",
                                          "PMIX_MCA_*", NULL};
    return matches(variable, always) ||
           (getenv("SLURM_JOB_ID") != NULL && matches(variable, of_allocation) &&
            !matches(variable, of_site));
}

LwfrStatus slurm_client_open(SlurmClient *client, const Options *options, const char *worker,
                             LwfrError *error) {
    static const char *const needed[] = {"sbatch", "squeue", "scancel"};
    client->options = options;
    client->worker = worker;
    for (char **entry = environ; *entry != NULL; entry++) {
        if (!is_withheld(*entry)) {
            words_add(&client->environment, "%s", *entry);
        }
    }
    for (size_t i = 0; i < sizeof needed / sizeof *needed; i++) {
        char *path = program_find(needed[i]);
        if (path == NULL) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "--executor slurm needs %s, which is not on the PATH", needed[i]);
        }
        free(path);
    }
    return LWFR_OK;
}

void slurm_client_close(SlurmClient *client) {
    words_clear(&client->environment);
}

/* Clears the command. */
static ProgramResult run(SlurmClient *client, Words *command, const char *input) {
    ProgramResult result = program_run((ProgramCall){
        .command = command,
        .environment = &client->environment,
        .input = input,
        .patience_seconds = PATIENCE_SECONDS,
        .give_up = &client->give_up,
    });
    words_clear(command);
    return result;
}

LwfrStatus slurm_list(SlurmClient *client, SlurmQueue *queue, LwfrError *error) {
    Words command = {0};
    words_add_split(&command, "squeue --me --all --states=all --noheader --format=%i|%T|%r|%P|%j");
    ProgramResult result = run(client, &command, NULL);
    *queue = (SlurmQueue){.text = result.output};
    if (result.end != PROGRAM_SUCCEEDED) {
        return lwfr_fail(error, LWFR_STORAGE, "%s", result.complaint);
    }
    size_t lines = 1;
    for (const char *at = queue->text; *at != '\0'; at++) {
        lines += *at == '\n';
    }
    queue->jobs = memory_allocate(lines * sizeof *queue->jobs);
    for (char *rest = queue->text; rest != NULL;) {
        char *line = strsep(&rest, "\n");
        const char *id = strsep(&line, "|");
        SlurmJob *job = &queue->jobs[queue->count];
        job->state = strsep(&line, "|");
        job->reason = strsep(&line, "|");
        job->partitions = strsep(&line, "|");
        job->name = line;
        queue->count += line != NULL && text_to_integer(id, 1, UINT32_MAX, &job->id);
    }
    return LWFR_OK;
}

void slurm_queue_clear(SlurmQueue *queue) {
    free(queue->jobs);
    free(queue->text);
}

/* A state that we do not know counts as alive, so that no second worker is started beside it. */
bool slurm_job_has_ended(const SlurmJob *job) {
    static const char *const states[] = {"BOOT_FAIL",     "CANCELLED", "COMPLETED", "DEADLINE",
                                         "FAILED",        "NODE_FAIL", "PREEMPTED", "TIMEOUT",
                                         "OUT_OF_MEMORY", NULL};
    return matches(job->state, states);
}

/* PartitionNodeLimit is not among them, because it is also given while nodes are down. Of several
 * partitions, the reason may hold for one alone. */
bool slurm_job_can_never_start(const SlurmJob *job) {
    static const char *const reasons[] = {"PartitionConfig",
                                          "PartitionTimeLimit",
                                          "BadConstraints",
                                          "DependencyNeverSatisfied",
                                          "MaxMemPerLimit",
                                          "*Max*PerJob*",
                                          "*Max*PerNode",
                                          "QOSMin*",
                                          NULL};
    return strcmp(job->state, "PENDING") == 0 && strchr(job->partitions, ',') == NULL &&
           matches(job->reason, reasons);
}

const SlurmJob *slurm_queue_find(const SlurmQueue *queue, const char *name) {
    const SlurmJob *best = NULL;
    for (size_t i = 0; i < queue->count; i++) {
        const SlurmJob *job = &queue->jobs[i];
        if (strcmp(job->name, name) != 0) {
            continue;
        }
        bool ended = slurm_job_has_ended(job);
        if (best == NULL || (ended == slurm_job_has_ended(best) ? job->id > best->id : !ended)) {
            best = job;
        }
    }
    return best;
}

static void add_site_options(Words *command, const Options *options) {
    if (options->slurm_options != NULL) {
        words_add_split(command, options->slurm_options);
    }
    if (options->slurm_partition != NULL) {
        words_add(command, "--partition=%s", options->slurm_partition);
    }
    if (options->slurm_account != NULL) {
        words_add(command, "--account=%s", options->slurm_account);
    }
}

/* srun does not take these over from sbatch. */
static void add_shape(Words *command, const TaskNeeds *needs) {
    words_add(command, "--ntasks=%d", needs->ranks);
    words_add(command, "--cpus-per-task=%d", needs->threads);
}

static void add_limits(Words *command, const TaskNeeds *needs) {
    double per_rank = memory_factor * needs->memory_bytes / needs->ranks / 0x1p20 + RANK_MEBIBYTES;
    words_add(command, "--mem-per-cpu=%.0fM", ceil(per_rank / needs->threads));
    if (needs->wall_seconds > 0) {
        double minutes = ceil((needs->wall_seconds + TIME_MARGIN_SECONDS) / 60);
        words_add(command, "--time=%.0f", fmin(minutes, MAX_MINUTES));
    }
    words_add(command, "--signal=USR1@%d", WARNING_SECONDS);
}

/* sbatch exits with 1 for any error, so only its words tell a passing state from a refusal. */
static bool may_pass(const char *complaint) {
    static const char *const phrases[] = {
        /* The controller is away, or too busy. */
        "*Unable to contact*", "*connection failure*", "*Message send failure*",
        "*Message receive failure*", "*timed out*", "*Zero Bytes*", "*standby*", "*shutting down*",
        "*Unable to connect to database*", "*Rate limit exceeded*", "*try again*", "*temporarily*",
        /* Too many jobs are submitted: by the user, the account or all together. */
        "*Submit*Limit*", "*MaxSubmitJobs*", "*MaxJobCount*",
        /* The cluster or a part of it is closed, or full. */
        "*submissions disabled*", "*not available now*", "*(inactive or drain)*",
        "*(down, drained or reserved)*", "*maintenance reservation*", "*nodes are busy*",
        "*ports are in use*", NULL};
    return matches(complaint, phrases);
}

SlurmAnswer slurm_submit(SlurmClient *client, const SlurmSubmission *submission, LwfrError *error) {
    Words command = {0};
    words_add(&command, "sbatch");
    /* The site's come first, since of two that clash the later counts. */
    add_site_options(&command, client->options);
    words_add(&command, "--job-name=%s", submission->name);
    words_add(&command, "--chdir=%s", submission->folder);
    add_shape(&command, &submission->needs);
    add_limits(&command, &submission->needs);
    words_add_split(&command, "--no-requeue --open-mode=append --output=" FOLDER_STDERR_FILE
                              " --error=" FOLDER_STDERR_FILE " /dev/stdin");
    words_add(&command, "%s", submission->ticket);
    /* Even one rank is a job step, because the warnings of a time limit and of a preemption go to
     * the steps alone. */
    words_add_split(&command, "srun --kill-on-bad-exit=1");
    words_add(&command, "--mpi=%s", submission->needs.ranks > 1 ? "pmix" : "none");
    add_shape(&command, &submission->needs);
    executor_add_worker(&command, client->worker, client->options, submission->folder,
                        submission->needs.ranks);
    ProgramResult result = run(client, &command, script);
    free(result.output);
    if (result.end == PROGRAM_SUCCEEDED) {
        return SLURM_ACCEPTED;
    }
    lwfr_fail(error, LWFR_INVALID_INPUT, "%s", result.complaint);
    return result.end == PROGRAM_UNANSWERED || may_pass(result.complaint) ? SLURM_TRY_LATER
                                                                          : SLURM_REFUSED;
}

void slurm_cancel(SlurmClient *client, const Words *ids) {
    Words command = {0};
    words_add(&command, "scancel");
    for (size_t i = 0; i < ids->count; i++) {
        words_add(&command, "%s", ids->list[i]);
    }
    free(run(client, &command, NULL).output);
}
