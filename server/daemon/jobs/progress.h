/* How far the running jobs have come, and what holds up the others. It changes too often for the
 * database. */
#ifndef LWFR_SERVER_DAEMON_JOBS_PROGRESS_H
#define LWFR_SERVER_DAEMON_JOBS_PROGRESS_H

#include <pthread.h>

#include "api/event.h"
#include "server/daemon/base/changes.h"

/* Why a job is not computing, as a sentence; or empty. */
typedef struct {
    char text[320];
} Waiting;

/* What is known of a running job's worker, besides its progress. */
typedef struct {
    bool stalled;
    Waiting waiting;
} Condition;

typedef struct ProgressEntry {
    LIST_ENTRY(ProgressEntry) link;
    int64_t job;
    LwfrProgress progress;
    Condition condition;
} ProgressEntry;

typedef struct {
    int slots_in_use;
    int64_t first_job;  /* of the queue, if it waits for running jobs to end; or 0 */
    int first_slots;    /* that it needs */
    bool lacks_disk;    /* it waits for the room that running jobs may yet fill, not for slots */
    bool cluster_full;  /* of the jobs that it may be handed */
    int64_t free_bytes; /* on the disk when that was last seen, or INT64_MAX */
    Waiting pause;      /* why no job can start until someone mends it; or empty */
} Occupancy;

typedef struct {
    Changes *changes;
    pthread_mutex_t mutex;
    LIST_HEAD(, ProgressEntry) entries;
    Occupancy occupancy;
} ProgressBoard;

/* From the loop. Announces it if it is news. */
void progress_set(ProgressBoard *board, int64_t job, const LwfrProgress *progress,
                  const Condition *condition);
void progress_remove(ProgressBoard *board, int64_t job);

/* From any thread. Leaves `progress` as it is if the job has reported none. */
Condition progress_get(ProgressBoard *board, int64_t job, LwfrProgress *progress);

/* The scheduler sets it, and any thread may get it. */
void progress_set_occupancy(ProgressBoard *board, Occupancy occupancy);
Occupancy progress_occupancy(ProgressBoard *board);

#endif
