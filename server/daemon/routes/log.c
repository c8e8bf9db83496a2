/* A job's log. It is empty until the job starts. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/daemon/jobs/folder.h"
#include "server/daemon/routes/job.h"

typedef struct {
    int64_t offset; /* in bytes */
    int64_t tail;   /* in lines, or -1 */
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

static void reply_log(Request *request) {
    const Excerpt *excerpt = request->state;
    char *folder = route_find_folder(request);
    if (folder == NULL) {
        return;
    }
    int64_t size = 0;
    int file = folder_open_file(folder, FOLDER_LOG_FILE, &size);
    if (file >= 0) {
        int64_t start = excerpt->tail >= 0 ? find_tail(file, size, excerpt->tail) : 0;
        start = start > excerpt->offset ? start : excerpt->offset;
        start = start < size ? start : size;
        reply_file(request, MEDIA_TEXT, file, start, size - start);
    } else if (errno == ENOENT) {
        reply_constant(request, MEDIA_TEXT, "", 0);
    } else {
        route_reply_unreadable(request, "log");
    }
    free(folder);
}

void handle_log(Request *request) {
    Excerpt *excerpt = request_keep(request, sizeof *excerpt, NULL);
    excerpt->tail = -1;
    if (query_integer(request, "offset", 0, INT64_MAX, &excerpt->offset) &&
        query_integer(request, "tail", 0, INT64_MAX, &excerpt->tail)) {
        request_work(request, reply_log, NULL);
    }
}
