/* The one place where changes to jobs are announced. Everything here runs on the loop. */
#ifndef LWFR_SERVER_DAEMON_BASE_CHANGES_H
#define LWFR_SERVER_DAEMON_BASE_CHANGES_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

typedef enum {
    CHANGE_QUEUED,
    CHANGE_STARTED,
    CHANGE_PROGRESSED, /* or it has stalled, or recovered */
    CHANGE_CANCELLING, /* still running, but asked to stop */
    CHANGE_RELABELLED,
    CHANGE_ENDED,
    CHANGE_DELETED,
} ChangeKind;

/* By the time a listener hears of a change, a read of the job shows it or something later. */
typedef struct {
    int64_t job; /* or 0, for the study alone */
    ChangeKind kind;
    int64_t study; /* whose counts it may change, or 0 */
    bool of_whole; /* one of the many changes that an action on that whole study makes */
} Change;

enum { CHANGES_EVERY_JOB = 0, CHANGES_BUCKETS = 256 };

/* `hear` may remove its own listener, but no other. */
typedef struct Listener {
    LIST_ENTRY(Listener) link;
    int64_t job; /* or CHANGES_EVERY_JOB */
    void (*hear)(void *context, Change change);
    void *context;
} Listener;

typedef LIST_HEAD(Listeners, Listener) Listeners;

/* Starts as {0}. */
typedef struct {
    Listeners of_every_job, by_job[CHANGES_BUCKETS];
} Changes;

void changes_listen(Changes *changes, Listener *listener);
void changes_forget(Listener *listener);
void changes_announce(Changes *changes, Change change);

#endif
