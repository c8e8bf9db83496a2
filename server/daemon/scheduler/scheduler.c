/* Jobs start strictly in the queue's order: by priority, then by age, but that each study takes
 * turns with the other studies and with the single jobs. If the first does not fit, none behind it
 * starts, so narrow jobs cannot starve a wide one. The queue stays in the database, where its first
 * job is one look-up in an index. */
#include "server/daemon/scheduler/scheduler.h"

#include <stdlib.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/jobs/search.h"
#include "server/daemon/scheduler/run.h"

enum { RETRY_MILLISECONDS = 2000 };

/* The cores that one run holds. */
typedef struct Lease {
    LIST_ENTRY(Lease) link;
    Scheduler *scheduler;
    Run *run;
    int64_t job;
    int cores;
} Lease;

/* A write that starts the first job of the queue if it fits. */
typedef struct {
    bool under_way;
    int free_cores;
    int64_t job; /* the first, or 0 */
    int64_t study;
    int cores, attempt;
    bool started;
} Claim;

struct Scheduler {
    Service *service;
    char *worker;
    void *executor;
    Listener listener;
    LIST_HEAD(, Lease) leases;
    int64_t lease_count;
    Occupancy occupancy;
    Claim claim;
    int64_t last_study;  /* of the job that started last */
    bool worth_claiming; /* something has changed since the last claim began */
    uv_timer_t retry;
    void (*closed)(void *context); /* set once closing */
    void *closed_context;
};

static void dispatch(Scheduler *scheduler);

/* A job accepted before a restart with fewer slots runs alone, rather than never. */
static int cores_for(const Scheduler *scheduler, const JobRecord *job) {
    int slots = scheduler->service->options.slots;
    return job->cores < slots ? job->cores : slots;
}

static void look_again(Scheduler *scheduler) {
    scheduler->worth_claiming = true;
    dispatch(scheduler);
}

static void on_run_over(void *context) {
    Lease *lease = context;
    Scheduler *scheduler = lease->scheduler;
    scheduler->occupancy.slots_in_use -= lease->cores;
    scheduler->lease_count--;
    LIST_REMOVE(lease, link);
    free(lease);
    look_again(scheduler);
}

/* `adopted` is the record of a job that an earlier daemon left running, or NULL. */
static void begin_run(Scheduler *scheduler, int64_t job, int attempt, int cores,
                      const JobRecord *adopted) {
    Lease *lease = memory_allocate(sizeof *lease);
    *lease = (Lease){.scheduler = scheduler, .job = job, .cores = cores};
    LIST_INSERT_HEAD(&scheduler->leases, lease, link);
    scheduler->lease_count++;
    scheduler->occupancy.slots_in_use += cores;
    lease->run = run_begin((RunPlan){
        .service = scheduler->service,
        .executor = scheduler->executor,
        .job = job,
        .attempt = attempt,
        .adopted = adopted != NULL,
        .events_read = adopted != NULL ? adopted->events_read : 0,
        .over = on_run_over,
        .context = lease,
    });
    if (adopted != NULL && adopted->cancelling) {
        run_cancel(lease->run);
    }
    if (scheduler->closed != NULL) {
        run_interrupt(lease->run);
    }
}

static void claim_first(Transaction *transaction, void *context) {
    Scheduler *scheduler = context;
    Claim *claim = &scheduler->claim;
    claim->job = 0;
    claim->started = false;
    JobRecord job;
    int64_t first = job_first_in_queue(transaction->database, scheduler->last_study);
    if (job_read(transaction->database, first, &job)) {
        claim->study = job.study;
        claim->cores = cores_for(scheduler, &job);
        claim->attempt = job.attempt + 1;
        claim->job = job.id;
        claim->started = claim->cores <= claim->free_cores && job_start(transaction, job.id);
    }
}

static void on_retry(uv_timer_t *handle) {
    look_again(handle->data);
}

static void on_claimed(void *context, const LwfrError *failure) {
    Scheduler *scheduler = context;
    Claim *claim = &scheduler->claim;
    claim->under_way = false;
    scheduler->occupancy.first_job = claim->started ? 0 : claim->job;
    scheduler->occupancy.first_slots = claim->cores;
    scheduler->occupancy.unwritable = failure != NULL;
    if (failure != NULL) {
        uv_timer_start(&scheduler->retry, on_retry, RETRY_MILLISECONDS, 0);
    } else if (claim->started) {
        begin_run(scheduler, claim->job, claim->attempt, claim->cores, NULL);
        scheduler->last_study = claim->study;
        scheduler->worth_claiming = true;
    }
    dispatch(scheduler);
}

static void on_closed(uv_handle_t *handle) {
    Scheduler *scheduler = handle->data;
    scheduler->service->options.executor->close(scheduler->executor);
    scheduler->closed(scheduler->closed_context);
    free(scheduler->worker);
    free(scheduler);
}

static void dispatch(Scheduler *scheduler) {
    const Options *options = &scheduler->service->options;
    bool full = options->executor->is_remote && scheduler->lease_count >= options->slurm_jobs;
    scheduler->occupancy.cluster_full = full;
    progress_set_occupancy(&scheduler->service->progress, scheduler->occupancy);
    int free_cores = options->slots - scheduler->occupancy.slots_in_use;
    if (scheduler->claim.under_way) {
        return;
    }
    if (scheduler->closed != NULL) {
        if (LIST_EMPTY(&scheduler->leases)) {
            uv_close((uv_handle_t *)&scheduler->retry, on_closed);
        }
    } else if (scheduler->worth_claiming && free_cores > 0 && !full) {
        scheduler->worth_claiming = false;
        scheduler->claim = (Claim){.under_way = true, .free_cores = free_cores};
        store_write(scheduler->service->store, claim_first, on_claimed, scheduler);
    }
}

static void cancel_run(const Scheduler *scheduler, int64_t job) {
    for (Lease *at = LIST_FIRST(&scheduler->leases); at != NULL; at = LIST_NEXT(at, link)) {
        if (at->job == job) {
            run_cancel(at->run);
        }
    }
}

/* Any job that joins or leaves the queue can put another first. */
static void on_change(void *context, Change change) {
    if (change.kind == CHANGE_QUEUED || change.kind == CHANGE_ENDED) {
        look_again(context);
    } else if (change.kind == CHANGE_CANCELLING) {
        cancel_run(context, change.job);
    }
}

Scheduler *scheduler_open(Service *service, LwfrError *error) {
    char *worker = executor_find_worker(error);
    const Options *options = &service->options;
    void *executor =
        worker != NULL ? options->executor->open(service->loop, options, worker, error) : NULL;
    if (executor == NULL) {
        free(worker);
        return NULL;
    }
    Scheduler *scheduler = memory_allocate(sizeof *scheduler);
    *scheduler = (Scheduler){
        .service = service,
        .worker = worker,
        .executor = executor,
        .listener = {.job = CHANGES_EVERY_JOB, .hear = on_change, .context = scheduler},
        .retry.data = scheduler,
    };
    uv_timer_init(service->loop, &scheduler->retry);
    changes_listen(&service->changes, &scheduler->listener);
    return scheduler;
}

LwfrStatus scheduler_start(Scheduler *scheduler, LwfrError *error) {
    Store *store = scheduler->service->store;
    Database *database = store_read_begin(store);
    const SearchFilter running = {.state = job_state_names[JOB_RUNNING]};
    int64_t id = INT64_MAX;
    JobRecord job;
    while (search_find(database, &running, id - 1, &id, 1) == 1 && job_read(database, id, &job)) {
        begin_run(scheduler, id, job.attempt, cores_for(scheduler, &job), &job);
    }
    LwfrStatus status = store_read_end(store, database, error);
    if (status == LWFR_OK) {
        look_again(scheduler);
    }
    return status;
}

void scheduler_close(Scheduler *scheduler, void (*closed)(void *context), void *context) {
    scheduler->closed = closed;
    scheduler->closed_context = context;
    changes_forget(&scheduler->listener);
    for (Lease *at = LIST_FIRST(&scheduler->leases); at != NULL; at = LIST_NEXT(at, link)) {
        run_interrupt(at->run);
    }
    dispatch(scheduler);
}
