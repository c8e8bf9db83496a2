/* A job's log. It is empty until the job starts. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/daemon/http/stream.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/routes/job.h"

/* The log is polled, since a change made on another machine of a cluster raises no event here. */
#define POLL_SECONDS 0.2

typedef struct {
    int64_t offset; /* in bytes */
    int64_t tail;   /* in lines, or -1 */
    bool follow;
} Excerpt;

/* Where the last `lines` lines begin. A newline at the very end begins none. */
static int64_t find_tail(int file, int64_t size, int64_t lines) {
    if (lines == 0) {
        return size;
    }
    char block[8192];
    for (int64_t end = size - 1; end > 0;) {
        int64_t count = end < (int64_t)sizeof block ? end : (int64_t)sizeof block;
        if (pread(file, block, (size_t)count, end - count) != count) {
            break;
        }
        for (; count > 0; count--, end--) {
            if (block[count - 1] == '\n' && --lines == 0) {
                return end;
            }
        }
    }
    return 0;
}

/* The state is read first: a job that had ended by then has nothing more to write. */
static void read_more(Request *request) {
    Excerpt *excerpt = request->state;
    JobState state = JOB_QUEUED;
    if (!route_find_job(request, &state)) {
        return;
    }
    char *folder = folder_path(&request->service->data, request->id);
    int64_t size = 0;
    int file = folder_open_file(folder, FOLDER_LOG_FILE, &size);
    if (file < 0 && errno != ENOENT) {
        stream_break(request);
    } else if (file >= 0 && excerpt->offset < size) {
        excerpt->offset += stream_add_file(request, file, excerpt->offset, size - excerpt->offset);
    } else if (job_state_is_final(state)) {
        stream_end(request);
    }
    if (file >= 0) {
        close(file);
    }
    free(folder);
}

static Step follow;

/* A clean end would tell the client that the job is over. */
static void wait_for_more(Request *request) {
    if (request_should_end(request)) {
        stream_break(request);
    } else {
        request_sleep(request, POLL_SECONDS, follow);
    }
}

static void follow(Request *request) {
    request_work(request, read_more, wait_for_more);
}

static void reply_log(Request *request) {
    Excerpt *excerpt = request->state;
    char *folder = route_find_folder(request);
    if (folder == NULL) {
        return;
    }
    int64_t size = 0;
    int file = folder_open_file(folder, FOLDER_LOG_FILE, &size);
    if (file >= 0 && excerpt->tail >= 0) {
        int64_t start = find_tail(file, size, excerpt->tail);
        excerpt->offset = start > excerpt->offset ? start : excerpt->offset;
    }
    if (file < 0 && errno != ENOENT) {
        route_reply_unreadable(request, "log");
    } else if (excerpt->follow) {
        stream_reply(request, MEDIA_TEXT, follow);
    } else if (file >= 0 && excerpt->offset < size) {
        reply_file(request, MEDIA_TEXT, file, excerpt->offset, size - excerpt->offset);
        file = -1;
    } else {
        reply_constant(request, MEDIA_TEXT, "", 0);
    }
    if (file >= 0) {
        close(file);
    }
    free(folder);
}

void handle_log(Request *request) {
    Excerpt *excerpt = request_keep(request, sizeof *excerpt, NULL);
    excerpt->tail = -1;
    if (query_integer(request, "offset", 0, INT64_MAX, &excerpt->offset) &&
        query_integer(request, "tail", 0, INT64_MAX, &excerpt->tail) &&
        query_boolean(request, "follow", &excerpt->follow)) {
        request_work(request, reply_log, NULL);
    }
}
