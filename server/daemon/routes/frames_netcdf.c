/* All of a job's frames as one netCDF file, which is made while it is sent. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/daemon/http/download.h"
#include "server/daemon/http/stream.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/jobs/frame_layout.h"
#include "server/daemon/routes/job.h"
#include "solver/output/frame.h"

typedef struct {
    char *folder;
    int count;         /* of the frames that there were at the start */
    FrameLayout first; /* whose header is sent */
    int index, file;   /* of the frame that is being sent */
    int64_t offset, end;
} Series;

static void close_frame(Series *series) {
    if (series->file >= 0) {
        close(series->file);
    }
    series->file = -1;
}

static void clear_series(void *state) {
    Series *series = state;
    close_frame(series);
    free(series->folder);
}

/* False with errno set if it cannot be opened. */
static bool open_frame(Series *series, int index, int64_t *size) {
    char name[32];
    snprintf(name, sizeof name, LWFR_FRAME_STEM ".nc", index);
    close_frame(series);
    series->file = folder_open_file(series->folder, name, size);
    return series->file >= 0;
}

/* Headers may differ, since a run can be resumed with other resources or by another version. */
static bool begin_record(Series *series, int index) {
    int64_t size = 0;
    FrameLayout layout;
    if (!open_frame(series, index, &size) || !frame_layout_read(series->file, size, &layout)) {
        return false;
    }
    series->first = index == 0 ? layout : series->first;
    series->index = index;
    series->offset = layout.record_offset;
    series->end = layout.record_offset + layout.record_size;
    return layout.record_hash == series->first.record_hash;
}

static void add_piece(Request *request) {
    Series *series = request->state;
    if (series->offset == series->end && !begin_record(series, series->index + 1)) {
        stream_break(request);
        return;
    }
    series->offset +=
        stream_add_file(request, series->file, series->offset, series->end - series->offset);
    if (series->offset == series->end && series->index + 1 == series->count) {
        stream_end(request);
    }
}

static void refill(Request *request) {
    request_work(request, add_piece, NULL);
}

static void reply_series(Request *request) {
    Series *series = request->state;
    series->folder = route_find_folder(request);
    if (series->folder == NULL) {
        return;
    }
    for (int64_t size = 0; open_frame(series, series->count, &size);) {
        series->count++;
    }
    if (errno != ENOENT) {
        route_reply_unreadable(request, "frames");
    } else if (series->count == 0) {
        reply_problem(request, MHD_HTTP_NOT_FOUND, "Job %" PRId64 " has no frames.", request->id);
    } else if (!begin_record(series, 0)) {
        reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR,
                      "The first frame of job %" PRId64 " is damaged.", request->id);
    } else if (download_check_match(request, NULL)) {
        stream_reply(request, "application/x-netcdf", refill);
        char name[48];
        snprintf(name, sizeof name, "job-%" PRId64 ".nc", request->id);
        download_name(request, name);
        series->offset =
            frame_layout_add_start(stream_piece(request), &series->first, series->count);
    }
}

void handle_frames_netcdf(Request *request) {
    Series *series = request_keep(request, sizeof *series, clear_series);
    series->file = -1;
    request_work(request, reply_series, NULL);
}
