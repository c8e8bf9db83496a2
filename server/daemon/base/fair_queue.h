/* A queue in which groups, such as the owners of requests, take turns, and in which what is slow
 * holds up nothing but its own group.
 *
 *     add --> waiting --take--> quick --mark_slow--> slow
 *
 * Only a few items are quick at once, which keeps the processor from being swamped. One that turns
 * out slow goes on, but makes way for the next. For one thread. */
#ifndef LWFR_SERVER_DAEMON_BASE_FAIR_QUEUE_H
#define LWFR_SERVER_DAEMON_BASE_FAIR_QUEUE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

typedef struct FairItem {
    void *data;          /* the caller's */
    uint64_t started_at; /* the `now` of fair_queue_take */
    enum { FAIR_WAITING, FAIR_QUICK, FAIR_SLOW } state;
    struct FairGroup *group;
    TAILQ_ENTRY(FairItem) link;
} FairItem;

typedef TAILQ_HEAD(FairItems, FairItem) FairItems;

/* On the items that run at once. */
typedef struct {
    int quick;
    int per_group;
    int total; /* beyond which only a group that has none running may start one */
} FairLimits;

typedef struct {
    FairLimits limits;
    TAILQ_HEAD(, FairGroup) groups; /* the next in turn is first */
    FairItems quick;                /* the oldest is first */
    int quick_count, running_count;
} FairQueue;

void fair_queue_init(FairQueue *queue, FairLimits limits);
void fair_queue_add(FairQueue *queue, FairItem *item, const char *group);

/* The next item that may start, which now counts as quick; or NULL. */
FairItem *fair_queue_take(FairQueue *queue, uint64_t now);

void fair_queue_mark_slow(FairQueue *queue, FairItem *item);

/* Of an item that was taken. */
void fair_queue_remove(FairQueue *queue, FairItem *item);

/* How many items of the same group are slow. */
int fair_queue_slow_beside(const FairItem *item);

/* Whether that group is at its limit, and has started nothing since that time. */
bool fair_queue_is_stuck(const FairQueue *queue, const char *group, uint64_t since);

#endif
