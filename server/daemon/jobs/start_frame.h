/* The frame that a job with `from` starts from: first a file of the job that it names, and then
 * LWFR_START_FRAME_FILE in its own folder. All of this waits for the disk. */
#ifndef LWFR_SERVER_DAEMON_JOBS_START_FRAME_H
#define LWFR_SERVER_DAEMON_JOBS_START_FRAME_H

#include "api/job.h"

typedef struct {
    const char *jobs_folder;
    int64_t job; /* that is read, if it is a stored one; otherwise 0 */
} StartFrameContext;

/* How the service reads a job: a path is refused, and `lwfr sample` looks at the frame. */
LwfrReading start_frame_reading(StartFrameContext *context);

/* What an accepted job's `from` says; its `job` is 0 if it has none. */
LwfrFrameName start_frame_name(const json_t *spec);

/* Gives a stored job its own copy of that frame, unless it has one or needs none. */
LwfrStatus start_frame_keep(const char *jobs_folder, int64_t job, LwfrFrameName name,
                            LwfrError *error);

#endif
