#include "server/daemon/base/fair_queue.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"

/* It exists while it has items. */
typedef struct FairGroup {
    TAILQ_ENTRY(FairGroup) link;
    FairItems waiting;
    int running, slow;
    uint64_t last_start;
    char name[];
} FairGroup;

void fair_queue_init(FairQueue *queue, FairLimits limits) {
    *queue = (FairQueue){.limits = limits};
    TAILQ_INIT(&queue->groups);
    TAILQ_INIT(&queue->quick);
}

static FairGroup *find_group(const FairQueue *queue, const char *name) {
    FairGroup *group = TAILQ_FIRST(&queue->groups);
    while (group != NULL && strcmp(group->name, name) != 0) {
        group = TAILQ_NEXT(group, link);
    }
    return group;
}

void fair_queue_add(FairQueue *queue, FairItem *item, const char *group) {
    item->state = FAIR_WAITING;
    item->group = find_group(queue, group);
    if (item->group == NULL) {
        size_t size = strlen(group) + 1;
        item->group = memory_allocate(sizeof *item->group + size);
        memcpy(item->group->name, group, size);
        TAILQ_INIT(&item->group->waiting);
        TAILQ_INSERT_TAIL(&queue->groups, item->group, link);
    }
    TAILQ_INSERT_TAIL(&item->group->waiting, item, link);
}

static bool may_start(const FairQueue *queue, const FairGroup *group) {
    return !TAILQ_EMPTY(&group->waiting) && group->running < queue->limits.per_group &&
           (group->running == 0 || queue->running_count < queue->limits.total);
}

FairItem *fair_queue_take(FairQueue *queue, uint64_t now) {
    FairGroup *group =
        queue->quick_count < queue->limits.quick ? TAILQ_FIRST(&queue->groups) : NULL;
    while (group != NULL && !may_start(queue, group)) {
        group = TAILQ_NEXT(group, link);
    }
    if (group == NULL) {
        return NULL;
    }
    TAILQ_REMOVE(&queue->groups, group, link);
    TAILQ_INSERT_TAIL(&queue->groups, group, link);
    FairItem *item = TAILQ_FIRST(&group->waiting);
    TAILQ_REMOVE(&group->waiting, item, link);
    TAILQ_INSERT_TAIL(&queue->quick, item, link);
    item->state = FAIR_QUICK;
    item->started_at = group->last_start = now;
    group->running++;
    queue->running_count++;
    queue->quick_count++;
    return item;
}

void fair_queue_mark_slow(FairQueue *queue, FairItem *item) {
    assert(item->state != FAIR_WAITING);
    if (item->state == FAIR_QUICK) {
        TAILQ_REMOVE(&queue->quick, item, link);
        queue->quick_count--;
        item->group->slow++;
        item->state = FAIR_SLOW;
    }
}

void fair_queue_remove(FairQueue *queue, FairItem *item) {
    FairGroup *group = item->group;
    fair_queue_mark_slow(queue, item);
    group->slow--;
    group->running--;
    queue->running_count--;
    if (group->running == 0 && TAILQ_EMPTY(&group->waiting)) {
        TAILQ_REMOVE(&queue->groups, group, link);
        free(group);
    }
}

int fair_queue_slow_beside(const FairItem *item) {
    return item->group->slow - (item->state == FAIR_SLOW);
}

bool fair_queue_is_stuck(const FairQueue *queue, const char *group, uint64_t since) {
    const FairGroup *found = find_group(queue, group);
    return found != NULL && found->running >= queue->limits.per_group && found->last_start < since;
}
