/* Asking the equation about many states.
 *
 * A built-in equation is asked in passing, and its states never leave the registers. A typed one
 * runs formulas, which are cheap only in bulk. So a loop that asks about states is written once
 * with a `round`: for a typed equation it runs once to queue them, and again to use the answers. */
#ifndef LWFR_SOLVER_KERNEL_QUERIES_H
#define LWFR_SOLVER_KERNEL_QUERIES_H

#include "solver/kernel/stencil.h"

typedef enum { ASK = 1, USE = 2 } Round;

enum {
    INNER_QUERIES = (STAGES - 1) * POINTS,
    FACE_QUERIES = STAGES * 2 * LINES,
    MAX_QUERIES = !TYPED                         ? 1
                  : INNER_QUERIES > FACE_QUERIES ? INNER_QUERIES
                                                 : FACE_QUERIES,
};

typedef struct {
    Vec states[MAX_QUERIES * MAX_NV];
    Place places[MAX_QUERIES];
    Vec parts[MAX_QUERIES * MAX_NP];
} Queue;

/* Room for one query, which a built-in equation uses in place of the queue. */
typedef struct {
    State state;
    Vec parts[MAX_NP];
} Query;

/* Where to put the n-th state. */
INLINE Vec *query_state(const LwfrStep *step, Queue *queue, int n, Query *query) {
    (void)step;
    return TYPED ? AT(queue->states, n) : query->state;
}

/* The parts of the fluxes of that state, which are there in the round that uses them. */
INLINE const Vec *query_parts(const LwfrStep *step, Queue *queue, int n, Query *query,
                              const Vec *at, Round round) {
    if (!TYPED) {
        eq_parts(EQ, query->state, at, query->parts);
        return query->parts;
    }
    if ((round & ASK) && uses_place(step)) {
        queue->places[n][0] = at[0];
        queue->places[n][1] = at[1];
    }
    return queue->parts + (ptrdiff_t)n * NP;
}

/* Runs loop(..., round), which returns how many queries it made. */
#ifdef TYPED_EQUATION
#define IN_ROUNDS(queue, question, loop, ...)                                                      \
    do {                                                                                           \
        eq_ask(EQ, question, (queue)->states, (queue)->places[0], loop(__VA_ARGS__, ASK),          \
               (queue)->parts);                                                                    \
        loop(__VA_ARGS__, USE);                                                                    \
    } while (0)
#else
#define IN_ROUNDS(queue, question, loop, ...) loop(__VA_ARGS__, ASK | USE)
#endif

/* For states that are in memory anyway, a typed equation fills in all the answers ahead. */
#ifdef TYPED_EQUATION
#define ASK_AHEAD(question, u, at, count, answers) eq_ask(EQ, question, u, at, count, answers)
#else
#define ASK_AHEAD(question, u, at, count, answers) (void)(answers)
#endif

/* The constraints of the i-th state: from those asked ahead, or else computed into `own`. */
INLINE const Vec *constraints_of(const LwfrStep *step, const Vec *states, int i, const Vec *ahead,
                                 Vec *own) {
    if (TYPED) {
        return ahead + (ptrdiff_t)i * NC;
    }
    eq_constraints(EQ, AT(states, i), own);
    return own;
}

#endif
