#include "server/daemon/base/changes.h"

#include <stddef.h>

static Listeners *listeners_of(Changes *changes, int64_t job) {
    return job == CHANGES_EVERY_JOB ? &changes->of_every_job
                                    : &changes->by_job[job % CHANGES_BUCKETS];
}

void changes_listen(Changes *changes, Listener *listener) {
    Listeners *listeners = listeners_of(changes, listener->job);
    LIST_INSERT_HEAD(listeners, listener, link);
}

void changes_forget(Listener *listener) {
    LIST_REMOVE(listener, link);
}

static void tell(Changes *changes, int64_t job, Change change) {
    Listener *listener = LIST_FIRST(listeners_of(changes, job));
    while (listener != NULL) {
        Listener *next = LIST_NEXT(listener, link);
        if (listener->job == job) {
            listener->hear(listener->context, change);
        }
        listener = next;
    }
}

void changes_announce(Changes *changes, Change change) {
    if (change.job != CHANGES_EVERY_JOB) {
        tell(changes, change.job, change);
    }
    tell(changes, CHANGES_EVERY_JOB, change);
}
