/* Short runs of lwfr on this machine, for work that the daemon must not do in its own process. A
 * few run at once and the rest take turns. Everything here is called on the loop. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_ERRAND_H
#define LWFR_SERVER_DAEMON_EXECUTORS_ERRAND_H

#include <stdint.h>
#include <sys/queue.h>
#include <uv.h>

enum { ERRAND_MAX_WORDS = 12, ERRAND_FAILED = -1 };

typedef struct Errand {
    char *words[ERRAND_MAX_WORDS]; /* the program and its arguments, ending in NULL */
    int output, complaints;        /* descriptors for its standard output and error */
    void (*done)(struct Errand *errand);
    void *context;
    int64_t exit_status; /* when done; or ERRAND_FAILED */

    struct Errands *errands;
    uv_process_t process;
    TAILQ_ENTRY(Errand) link;
} Errand;

/* Starts as {0}. */
typedef struct Errands {
    uv_loop_t *loop;
    int running;
    TAILQ_HEAD(, Errand) waiting;
} Errands;

/* Calls `done` in a later turn of the loop. */
void errand_send(Errands *errands, uv_loop_t *loop, Errand *errand);

#endif
