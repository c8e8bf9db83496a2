#include "server/daemon/jobs/progress.h"

#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"

static ProgressEntry *find(ProgressBoard *board, int64_t job) {
    ProgressEntry *entry = LIST_FIRST(&board->entries);
    while (entry != NULL && entry->job != job) {
        entry = LIST_NEXT(entry, link);
    }
    return entry;
}

void progress_set(ProgressBoard *board, int64_t job, const LwfrProgress *progress,
                  const Condition *condition) {
    pthread_mutex_lock(&board->mutex);
    ProgressEntry *entry = find(board, job);
    if (entry == NULL) {
        entry = memory_allocate(sizeof *entry);
        entry->job = job;
        LIST_INSERT_HEAD(&board->entries, entry, link);
    }
    bool is_news = entry->progress.steps != progress->steps ||
                   entry->condition.stalled != condition->stalled ||
                   strcmp(entry->condition.waiting.text, condition->waiting.text) != 0;
    entry->condition = *condition;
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

Condition progress_get(ProgressBoard *board, int64_t job, LwfrProgress *progress) {
    pthread_mutex_lock(&board->mutex);
    const ProgressEntry *entry = find(board, job);
    if (entry != NULL) {
        *progress = entry->progress;
    }
    Condition condition = entry != NULL ? entry->condition : (Condition){0};
    pthread_mutex_unlock(&board->mutex);
    return condition;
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
