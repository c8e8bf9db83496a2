#include "solver/parallel/ranks.h"

#include <time.h>

static void broadcast_alone(void *data, size_t size) {
    (void)data;
    (void)size;
}

static void reduce_alone(void *data, size_t size, LwfrMerge *merge) {
    (void)data;
    (void)size;
    (void)merge;
}

static void exchange_alone(const LwfrEdge *edges, size_t size) {
    (void)edges;
    (void)size;
}

static void pass_alone(int from, int to, void *data, size_t size) {
    (void)from;
    (void)to;
    (void)data;
    (void)size;
}

LwfrRanks lwfr_ranks = {0, 1, broadcast_alone, reduce_alone, exchange_alone, pass_alone};

typedef struct {
    LwfrError error;
    size_t position;
} Failure;

static void keep_first_failure(void *higher, const void *lower, size_t size) {
    Failure *kept = higher;
    const Failure *other = lower;
    (void)size;
    if (other->error.status != LWFR_OK &&
        (kept->error.status == LWFR_OK || other->position <= kept->position)) {
        *kept = *other;
    }
}

LwfrStatus lwfr_ranks_agree_on_first(LwfrStatus status, size_t position, LwfrError *error) {
    Failure first = {status == LWFR_OK ? (LwfrError){0} : *error, position};
    lwfr_ranks.reduce(&first, sizeof first, keep_first_failure);
    if (first.error.status == LWFR_OK) {
        return status;
    }
    *error = first.error;
    return error->status;
}

LwfrStatus lwfr_ranks_agree(LwfrStatus status, LwfrError *error) {
    return lwfr_ranks_agree_on_first(status, 0, error);
}

void lwfr_ranks_order(LwfrOrder order) {
    if (lwfr_ranks_is_leader()) {
        lwfr_ranks.broadcast(&order, sizeof order);
    }
}

static void add_seconds(void *higher, const void *lower, size_t size) {
    (void)size;
    *(double *)higher += *(const double *)lower;
}

double lwfr_ranks_cpu_seconds(void) {
    lwfr_ranks_order((LwfrOrder){.kind = LWFR_ORDER_CPU_SECONDS});
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    double seconds = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    lwfr_ranks.reduce(&seconds, sizeof seconds, add_seconds);
    return seconds;
}
