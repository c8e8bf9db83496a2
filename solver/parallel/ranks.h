/* The processes of a run, and all that passes between them.
 *
 * Rank 0 leads: it alone reads clocks, touches files and decides what comes next. A function that
 * needs the whole mesh starts by giving an order, on which the other ranks call that same function
 * (solver/run/follow.c). From there on all ranks must make the same calls of the table below, so a
 * failure that only some can have goes through lwfr_ranks_agree. */
#ifndef LWFR_SOLVER_PARALLEL_RANKS_H
#define LWFR_SOLVER_PARALLEL_RANKS_H

#include <stdbool.h>
#include <stddef.h>

#include "solver/status.h"

enum { LWFR_NO_RANK = -1 };

/* Merges what lower ranks have into what higher ones have. The grouping must not matter. */
typedef void LwfrMerge(void *higher, const void *lower, size_t size);

/* What is swapped with the neighbour on one side, which may be LWFR_NO_RANK. */
typedef struct {
    int rank;
    const void *out;
    void *in;
} LwfrEdge;

typedef struct {
    int rank, count;
    /* From rank 0 to all. */
    void (*broadcast)(void *data, size_t size);
    /* Leaves the merged data on every rank. */
    void (*reduce)(void *data, size_t size, LwfrMerge *merge);
    /* Takes the lower edge, then the upper one. */
    void (*exchange)(const LwfrEdge *edges, size_t size);
    /* Copies `data` from one rank to another, and does nothing on the rest. */
    void (*pass)(int from, int to, void *data, size_t size);
} LwfrRanks;

/* A single rank, unless the program replaces it before it makes a solver. */
extern LwfrRanks lwfr_ranks;

static inline bool lwfr_ranks_is_leader(void) {
    return lwfr_ranks.rank == 0;
}

/* Gives every rank the failure of the lowest rank that has one. */
LwfrStatus lwfr_ranks_agree(LwfrStatus status, LwfrError *error);

/* The same, but a failure at an earlier position in the mesh comes first. */
LwfrStatus lwfr_ranks_agree_on_first(LwfrStatus status, size_t position, LwfrError *error);

typedef enum {
    LWFR_ORDER_CREATE,
    LWFR_ORDER_STEP,
    LWFR_ORDER_TOTALS,
    LWFR_ORDER_PROBES,
    LWFR_ORDER_INTEGRALS,
    LWFR_ORDER_STRIPS,
    LWFR_ORDER_ERRORS,
    LWFR_ORDER_EXPORT,
    LWFR_ORDER_IMPORT,
    LWFR_ORDER_RESTORE,
    LWFR_ORDER_CPU_SECONDS,
    LWFR_ORDER_LEAVE,
} LwfrOrderKind;

typedef struct {
    LwfrOrderKind kind;
    double until;        /* of a step */
    size_t first, count; /* the elements of an export or an import */
} LwfrOrder;

/* Does nothing on the ranks that follow, as they have heard it already. */
void lwfr_ranks_order(LwfrOrder order);

/* The processor time of all ranks and their threads. */
double lwfr_ranks_cpu_seconds(void);

#endif
