/* The frame that a job with `from` starts from, and the copy of it in the run's folder. */
#ifndef LWFR_SERVER_WORKER_START_FRAME_H
#define LWFR_SERVER_WORKER_START_FRAME_H

#include "api/job.h"
#include "solver/output/folder.h"

/* The context is the path of a run's folder, or NULL. If that holds a copy, it is the frame. */
LwfrFrameFinder start_frame_find;

/* Stages the copy, unless the job has no `from` or was read with that copy. */
LwfrStatus start_frame_keep(LwfrFolder *folder, const LwfrJob *job, LwfrError *error);

#endif
