/* Jobs start strictly in the order of order.h. If the first must wait for running jobs to end, none
 * behind it starts, so narrow jobs cannot starve a wide one. Only a job that is too large for the
 * disk as it is gets passed over, since waiting would not help it.
 *
 *     a change, or the tick --> probe the machine --> claim the first job --> begin its run
 *
 * At most one probe or claim is under way. Each claim has a probe of its own, since a queue can
 * drain into failures between two ticks. */
#include "server/daemon/scheduler/scheduler.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/jobs/search.h"
#include "server/daemon/scheduler/order.h"
#include "server/daemon/scheduler/readiness.h"
#include "server/daemon/scheduler/run.h"

enum { TICK_MILLISECONDS = 1000, HUNG_MILLISECONDS = 5000 };

/* What one run holds. */
typedef struct Allocation {
    LIST_ENTRY(Allocation) link;
    Scheduler *scheduler;
    Run *run;
    int64_t job;
    int cores;
    double output_bytes;
} Allocation;

/* A write that starts the first job of the queue if it fits. */
typedef struct {
    int free_cores;
    double spare_bytes; /* that are free, and that no running job is expected to fill */
    JobRecord job;      /* the first, as it was and without its strings; or {0} */
    char *owner;        /* or NULL */
    bool started, lacks_disk;
    bool passed_over; /* jobs are queued, but none fits on the disk */
} Claim;

struct Scheduler {
    Service *service;
    char *worker;
    void *executor;
    Listener listener;
    LIST_HEAD(, Allocation) allocations;
    int64_t allocation_count;
    Occupancy occupancy;
    Turns turns;
    enum { IDLE, PROBING, CLAIMING } phase;
    Work probe;
    uint64_t probe_began;
    Readiness readiness; /* belongs to the probe while that is under way */
    Claim claim;
    const char *claim_fault; /* why the last claim could start no job at all; or NULL */
    bool worth_claiming;     /* something has changed since the last claim began */
    uv_timer_t tick;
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
    Allocation *allocation = context;
    Scheduler *scheduler = allocation->scheduler;
    scheduler->occupancy.slots_in_use -= allocation->cores;
    scheduler->allocation_count--;
    LIST_REMOVE(allocation, link);
    free(allocation);
    look_again(scheduler);
}

/* The record is from before the start, unless an earlier daemon left the job running. */
static void begin_run(Scheduler *scheduler, const JobRecord *job) {
    bool adopted = job->state == JOB_RUNNING;
    Allocation *allocation = memory_allocate(sizeof *allocation);
    *allocation = (Allocation){
        .scheduler = scheduler,
        .job = job->id,
        .cores = cores_for(scheduler, job),
        .output_bytes = job->output_bytes,
    };
    LIST_INSERT_HEAD(&scheduler->allocations, allocation, link);
    scheduler->allocation_count++;
    scheduler->occupancy.slots_in_use += allocation->cores;
    allocation->run = run_begin((RunPlan){
        .service = scheduler->service,
        .executor = scheduler->executor,
        .job = job->id,
        .attempt = job->attempt + !adopted,
        .adopted = adopted,
        .events_read = adopted ? job->events_read : 0,
        .over = on_run_over,
        .context = allocation,
    });
    if (job->cancelling) {
        run_cancel(allocation->run);
    }
    if (scheduler->closed != NULL) {
        run_interrupt(allocation->run);
    }
}

/* `reason` is empty once jobs can start again. */
static void set_pause(Scheduler *scheduler, const char *reason) {
    Waiting *pause = &scheduler->occupancy.pause;
    if (strcmp(pause->text, reason) != 0) {
        log_line("%s", *reason != '\0' ? reason : "Jobs can start again.");
        snprintf(pause->text, sizeof pause->text, "%s", reason);
    }
}

static void take_readiness(Scheduler *scheduler) {
    const Readiness *readiness = &scheduler->readiness;
    bool claim_at_fault = *readiness->fault.text == '\0' && scheduler->claim_fault != NULL;
    scheduler->occupancy.free_bytes = readiness->free_bytes;
    set_pause(scheduler, claim_at_fault ? scheduler->claim_fault : readiness->fault.text);
}

static void claim_first(Transaction *transaction, void *context) {
    Scheduler *scheduler = context;
    Database *database = transaction->database;
    Claim *claim = &scheduler->claim;
    JobRecord *job = &claim->job;
    free(claim->owner);
    *claim = (Claim){.free_cores = claim->free_cores, .spare_bytes = claim->spare_bytes};
    int64_t first = order_next(&scheduler->turns, database, scheduler->readiness.free_bytes);
    if (!job_read(database, first, job)) {
        claim->passed_over = job_count(database, JOB_QUEUED) > 0;
        return;
    }
    claim->owner = job->owner != NULL ? memory_format("%s", job->owner) : NULL;
    bool has_cores = cores_for(scheduler, job) <= claim->free_cores;
    claim->lacks_disk = has_cores && job_bytes_to_write(job->output_bytes, job->progress.fraction) >
                                         claim->spare_bytes;
    claim->started = has_cores && !claim->lacks_disk && job_start(transaction, job->id);
}

static void on_claimed(void *context, const LwfrError *failure) {
    Scheduler *scheduler = context;
    Claim *claim = &scheduler->claim;
    scheduler->phase = IDLE;
    scheduler->occupancy.first_job = claim->started ? 0 : claim->job.id;
    scheduler->occupancy.first_slots = cores_for(scheduler, &claim->job);
    scheduler->occupancy.lacks_disk = claim->lacks_disk;
    scheduler->claim_fault = NULL;
    if (failure != NULL) {
        scheduler->claim_fault = "No job can start while the database cannot be written.";
    } else if (claim->passed_over) {
        scheduler->claim_fault = "No job can start, since each that is queued needs more room than "
                                 "the disk has. Delete old jobs to make room.";
    } else if (claim->started) {
        order_note_start(&scheduler->turns, claim->owner, claim->job.study);
        begin_run(scheduler, &claim->job);
        scheduler->worth_claiming = true;
    }
    free(claim->owner);
    take_readiness(scheduler);
    dispatch(scheduler);
}

static double spare_bytes(const Scheduler *scheduler) {
    double spare = (double)scheduler->readiness.free_bytes;
    for (const Allocation *at = LIST_FIRST(&scheduler->allocations); at != NULL;
         at = LIST_NEXT(at, link)) {
        LwfrProgress progress = {0};
        progress_get(&scheduler->service->progress, at->job, &progress);
        spare -= job_bytes_to_write(at->output_bytes, progress.fraction);
    }
    return spare;
}

static int free_cores(const Scheduler *scheduler) {
    return scheduler->service->options.slots - scheduler->occupancy.slots_in_use;
}

static bool wants_claim(const Scheduler *scheduler) {
    return scheduler->worth_claiming && scheduler->closed == NULL && free_cores(scheduler) > 0 &&
           !scheduler->occupancy.cluster_full;
}

static void probe(void *context) {
    Scheduler *scheduler = context;
    scheduler->readiness = readiness_probe(scheduler->service->data.jobs, scheduler->worker);
}

static void on_probed(void *context) {
    Scheduler *scheduler = context;
    scheduler->phase = IDLE;
    bool was_paused = *scheduler->occupancy.pause.text != '\0';
    take_readiness(scheduler);
    /* Room on the disk, and the like, come back without a change to any job. */
    scheduler->worth_claiming |= was_paused || scheduler->occupancy.lacks_disk;
    if (*scheduler->readiness.fault.text != '\0') {
        scheduler->worth_claiming = false;
    } else if (wants_claim(scheduler)) {
        scheduler->phase = CLAIMING;
        scheduler->worth_claiming = false;
        scheduler->claim =
            (Claim){.free_cores = free_cores(scheduler), .spare_bytes = spare_bytes(scheduler)};
        store_write(scheduler->service->store, claim_first, on_claimed, scheduler);
    }
    dispatch(scheduler);
}

static void begin_probe(Scheduler *scheduler) {
    scheduler->phase = PROBING;
    scheduler->probe_began = uv_now(scheduler->service->loop);
    thread_pool_run(scheduler->service->job_threads, &scheduler->probe, "probe");
}

static void on_tick(uv_timer_t *handle) {
    Scheduler *scheduler = handle->data;
    if (scheduler->phase == IDLE && scheduler->closed == NULL) {
        begin_probe(scheduler);
    } else if (scheduler->phase == PROBING &&
               uv_now(handle->loop) - scheduler->probe_began >= HUNG_MILLISECONDS) {
        set_pause(scheduler, "No job can start while the file system that holds the results, or "
                             "the worker program, does not answer.");
        dispatch(scheduler);
    }
}

static void on_closed(uv_handle_t *handle) {
    Scheduler *scheduler = handle->data;
    scheduler->service->options.executor->close(scheduler->executor);
    scheduler->closed(scheduler->closed_context);
    order_clear(&scheduler->turns);
    free(scheduler->worker);
    free(scheduler);
}

static void dispatch(Scheduler *scheduler) {
    const Options *options = &scheduler->service->options;
    scheduler->occupancy.cluster_full =
        options->executor->is_remote && scheduler->allocation_count >= options->slurm_jobs;
    progress_set_occupancy(&scheduler->service->progress, scheduler->occupancy);
    if (scheduler->phase != IDLE) {
        return;
    }
    if (wants_claim(scheduler)) {
        begin_probe(scheduler);
    } else if (scheduler->closed != NULL && LIST_EMPTY(&scheduler->allocations)) {
        uv_close((uv_handle_t *)&scheduler->tick, on_closed);
    }
}

static void cancel_run(const Scheduler *scheduler, int64_t job) {
    for (Allocation *at = LIST_FIRST(&scheduler->allocations); at != NULL;
         at = LIST_NEXT(at, link)) {
        if (at->job == job) {
            run_cancel(at->run);
        }
    }
}

/* Any job that joins or leaves the queue, or gets a new priority, can put another first. */
static void on_change(void *context, Change change) {
    if (change.kind == CHANGE_QUEUED || change.kind == CHANGE_ENDED ||
        change.kind == CHANGE_RELABELLED) {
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
        .probe = {.run = probe, .done = on_probed, .context = scheduler},
        .tick.data = scheduler,
    };
    uv_timer_init(service->loop, &scheduler->tick);
    changes_listen(&service->changes, &scheduler->listener);
    return scheduler;
}

LwfrStatus scheduler_start(Scheduler *scheduler, LwfrError *error) {
    /* Opening a large database takes seconds, which must not count as silence or as a hang. */
    uv_update_time(scheduler->service->loop);
    Store *store = scheduler->service->store;
    Database *database = store_read_begin(store);
    const SearchFilter running = {.state = job_state_names[JOB_RUNNING]};
    int64_t id = INT64_MAX;
    JobRecord job;
    while (search_find(database, &running, id - 1, &id, 1) == 1 && job_read(database, id, &job)) {
        begin_run(scheduler, &job);
    }
    LwfrStatus status = store_read_end(store, database, error);
    if (status == LWFR_OK) {
        /* No request is served before the first figures are there. */
        probe(scheduler);
        take_readiness(scheduler);
        uv_timer_start(&scheduler->tick, on_tick, TICK_MILLISECONDS, TICK_MILLISECONDS);
        look_again(scheduler);
    }
    return status;
}

void scheduler_close(Scheduler *scheduler, void (*closed)(void *context), void *context) {
    scheduler->closed = closed;
    scheduler->closed_context = context;
    changes_forget(&scheduler->listener);
    for (Allocation *at = LIST_FIRST(&scheduler->allocations); at != NULL;
         at = LIST_NEXT(at, link)) {
        run_interrupt(at->run);
    }
    dispatch(scheduler);
}
