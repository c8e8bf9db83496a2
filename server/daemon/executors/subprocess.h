/* Short runs of lwfr on this machine, for work that the daemon must not do in its own process. A
 * few run at once and the rest take turns; one that is slow or hangs holds up only its own group.
 * Everything here is called on the loop. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_SUBPROCESS_H
#define LWFR_SERVER_DAEMON_EXECUTORS_SUBPROCESS_H

#include <stdint.h>
#include <uv.h>

#include "server/daemon/base/fair_queue.h"

enum { SUBPROCESS_MAX_WORDS = 12, SUBPROCESS_FAILED = -1 };

typedef struct Subprocess {
    char *words[SUBPROCESS_MAX_WORDS]; /* the program and its arguments, ending in NULL */
    int output, complaints;            /* descriptors for its standard output and error */
    const char *group;                 /* such as the folder that it reads; or NULL */
    void (*done)(struct Subprocess *subprocess);
    void *context;
    int64_t exit_status; /* when done; or SUBPROCESS_FAILED */

    struct SubprocessQueue *queue;
    uv_process_t process;
    uv_timer_t slow;
    FairItem turn;
} Subprocess;

/* Starts as {0}. */
typedef struct SubprocessQueue {
    uv_loop_t *loop;
    FairQueue turns;
} SubprocessQueue;

/* Calls `done` in a later turn of the loop. */
void subprocess_enqueue(SubprocessQueue *queue, uv_loop_t *loop, Subprocess *subprocess);

#endif
