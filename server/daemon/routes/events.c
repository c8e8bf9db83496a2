/* Changes to jobs and studies as server-sent events. A client is owed only a note of which jobs
 * have changed. Each is read when the client has room for it, so many changes to one job make one
 * event. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/http/stream.h"
#include "server/daemon/limits.h"
#include "server/daemon/routes/job.h"
#include "server/daemon/routes/study.h"
#include "server/daemon/routes/view.h"

enum { BATCH_JOBS = 64, KEEP_ALIVE_SECONDS = 15 };

typedef struct {
    int64_t job;   /* or minus the id of a study */
    bool of_state; /* and not of progress alone */
} Note;

typedef struct {
    Listener listener;
    StudyRecord study; /* to which it is confined, if that has an id */
    Note *notes;
    size_t count, capacity;
    bool overrun;
    /* The thread pool sees only these, while the loop goes on taking notes. */
    Note batch[BATCH_JOBS];
    size_t batch_count;
} Feed;

static void clear_feed(void *state) {
    Feed *feed = state;
    changes_forget(&feed->listener);
    free(feed->notes);
}

static int compare_notes(const void *left, const void *right) {
    const Note *a = left;
    const Note *b = right;
    return (a->job > b->job) - (a->job < b->job);
}

static void merge_notes(Feed *feed) {
    qsort(feed->notes, feed->count, sizeof *feed->notes, compare_notes);
    size_t kept = 0;
    for (size_t i = 0; i < feed->count; i++) {
        if (kept > 0 && feed->notes[kept - 1].job == feed->notes[i].job) {
            feed->notes[kept - 1].of_state |= feed->notes[i].of_state;
        } else {
            feed->notes[kept++] = feed->notes[i];
        }
    }
    feed->count = kept;
}

static void make_room(Feed *feed) {
    merge_notes(feed);
    feed->overrun = feed->count > LIMIT_EVENT_BACKLOG_JOBS;
    if (!feed->overrun && 2 * feed->count > feed->capacity) {
        feed->capacity *= 2;
        feed->notes = memory_require(realloc(feed->notes, feed->capacity * sizeof *feed->notes));
    }
}

static void take_note(Feed *feed, Note note) {
    if (!feed->overrun && feed->count == feed->capacity) {
        make_room(feed);
    }
    if (!feed->overrun) {
        feed->notes[feed->count++] = note;
    }
}

static bool concerns(const Feed *feed, Change change) {
    const StudyRecord *study = &feed->study;
    return study->id == 0 || change.study == study->id ||
           (change.job >= study->first_job && change.job <= study->last_job);
}

/* An action on a whole study is told as one event, but to a client that follows one member. */
static void on_change(void *context, Change change) {
    Request *request = context;
    Feed *feed = request->state;
    if (!concerns(feed, change)) {
        return;
    }
    bool follows_all = feed->listener.job == CHANGES_EVERY_JOB;
    if (change.job != 0 && !(change.of_whole && follows_all)) {
        take_note(feed, (Note){change.job, change.kind != CHANGE_PROGRESSED});
    }
    if (change.study != 0 && follows_all) {
        take_note(feed, (Note){-change.study, true});
    }
    request_wake_soon(request);
}

static void add_event(Request *request, Database *database, Note note) {
    Text *text = stream_piece(request);
    JobRecord job;
    StudyRecord study;
    if (note.job < 0 && study_read(database, -note.job, &study)) {
        text_add(text, "event: study\ndata: ");
        view_add_study(text, request->service, &study, NULL);
    } else if (note.job > 0 && job_read(database, note.job, &job)) {
        text_add(text, note.of_state ? "event: state\ndata: " : "event: progress\ndata: ");
        view_add_job(text, request->service, &job, NULL);
    } else {
        char event[64];
        snprintf(event, sizeof event, "event: %s\ndata: {\"id\":%" PRId64 "}",
                 note.job < 0 ? "study_deleted" : "deleted", imaxabs(note.job));
        text_add(text, event);
    }
    text_add(text, "\n\n");
}

static void add_batch(Request *request) {
    const Feed *feed = request->state;
    Database *database = store_read_begin(request->service->store);
    for (size_t i = 0; i < feed->batch_count; i++) {
        add_event(request, database, feed->batch[i]);
    }
    route_end_read(request, database);
}

static void take_batch(Feed *feed) {
    merge_notes(feed);
    feed->batch_count = feed->count < BATCH_JOBS ? feed->count : BATCH_JOBS;
    feed->count -= feed->batch_count;
    memcpy(feed->batch, feed->notes, feed->batch_count * sizeof *feed->notes);
    memmove(feed->notes, feed->notes + feed->batch_count, feed->count * sizeof *feed->notes);
}

static void send_news(Request *request) {
    Feed *feed = request->state;
    if (feed->overrun || request_should_end(request)) {
        stream_end(request);
    } else if (feed->count > 0) {
        take_batch(feed);
        request_work(request, add_batch, NULL);
    } else {
        text_add(stream_piece(request), ": keep-alive\n\n");
    }
}

static void refill(Request *request) {
    const Feed *feed = request->state;
    if (feed->count > 0) {
        send_news(request);
        return;
    }
    double half_idle = (double)request->service->options.idle_seconds / 2;
    request_sleep(request, half_idle < KEEP_ALIVE_SECONDS ? half_idle : KEEP_ALIVE_SECONDS,
                  send_news);
}

void handle_events(Request *request) {
    JobState state = JOB_QUEUED;
    if (!query_integer(request, "job", 1, INT64_MAX, &request->id) ||
        (request->id != CHANGES_EVERY_JOB && !route_find_job(request, &state))) {
        return;
    }
    StudyRecord study = {0};
    if (!query_integer(request, "study", 1, INT64_MAX, &study.id) ||
        (study.id != 0 && !route_find_study(request, study.id, &study))) {
        return;
    }
    Feed *feed = request_keep(request, sizeof *feed, clear_feed);
    feed->study = study;
    feed->capacity = BATCH_JOBS;
    feed->notes = memory_allocate(feed->capacity * sizeof *feed->notes);
    feed->listener = (Listener){.job = request->id, .hear = on_change, .context = request};
    changes_listen(&request->service->changes, &feed->listener);
    stream_reply(request, "text/event-stream", refill);
    text_add(stream_piece(request), "retry: 1000\n\n");
}
