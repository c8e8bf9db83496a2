#include "server/daemon/jobs/progress.h"

#include <stdlib.h>

#include "server/daemon/base/memory.h"

static ProgressEntry *find(ProgressBoard *board, int64_t job) {
    ProgressEntry *entry = LIST_FIRST(&board->entries);
    while (entry != NULL && entry->job != job) {
        entry = LIST_NEXT(entry, link);
    }
    return entry;
}

void progress_set(ProgressBoard *board, int64_t job, const LwfrProgress *progress, bool stalled) {
    pthread_mutex_lock(&board->mutex);
    ProgressEntry *entry = find(board, job);
    if (entry == NULL) {
        entry = memory_allocate(sizeof *entry);
        entry->job = job;
        LIST_INSERT_HEAD(&board->entries, entry, link);
    }
    bool is_news = entry->progress.steps != progress->steps || entry->stalled != stalled;
    entry->stalled = stalled;
    entry->progress = *progress;
    pthread_mutex_unlock(&board->mutex);
    if (is_news) {
        changes_announce(board->changes, (Change){.job = job, .kind = CHANGE_PROGRESSED});
    }
}

void progress_remove(ProgressBoard *board, int64_t job) {
    pthread_mutex_lock(&board->mutex);
    ProgressEntry *entry = find(board, job);
    if (entry != NULL) {
        LIST_REMOVE(entry, link);
        free(entry);
    }
    pthread_mutex_unlock(&board->mutex);
}

bool progress_get(ProgressBoard *board, int64_t job, LwfrProgress *progress) {
    pthread_mutex_lock(&board->mutex);
    const ProgressEntry *entry = find(board, job);
    if (entry != NULL) {
        *progress = entry->progress;
    }
    bool stalled = entry != NULL && entry->stalled;
    pthread_mutex_unlock(&board->mutex);
    return stalled;
}

void progress_set_occupancy(ProgressBoard *board, Occupancy occupancy) {
    pthread_mutex_lock(&board->mutex);
    board->occupancy = occupancy;
    pthread_mutex_unlock(&board->mutex);
}

Occupancy progress_occupancy(ProgressBoard *board) {
    pthread_mutex_lock(&board->mutex);
    Occupancy occupancy = board->occupancy;
    pthread_mutex_unlock(&board->mutex);
    return occupancy;
}
