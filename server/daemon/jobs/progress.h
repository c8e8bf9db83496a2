/* How far the running jobs have come. It changes too often for the database. */
#ifndef LWFR_SERVER_DAEMON_JOBS_PROGRESS_H
#define LWFR_SERVER_DAEMON_JOBS_PROGRESS_H

#include <pthread.h>

#include "api/event.h"
#include "server/daemon/base/changes.h"

typedef struct ProgressEntry {
    LIST_ENTRY(ProgressEntry) link;
    int64_t job;
    LwfrProgress progress;
} ProgressEntry;

typedef struct {
    Changes *changes;
    pthread_mutex_t mutex;
    LIST_HEAD(, ProgressEntry) entries;
} ProgressBoard;

/* From the loop. Announces it if it is news. */
void progress_set(ProgressBoard *board, int64_t job, const LwfrProgress *progress);
void progress_remove(ProgressBoard *board, int64_t job);

/* From any thread. Leaves `progress` as it is if the job has reported none. */
void progress_get(ProgressBoard *board, int64_t job, LwfrProgress *progress);

#endif
