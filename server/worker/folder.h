/* Taking a folder for a run: nobody else works in it, and it holds no other job's results. */
#ifndef LWFR_SERVER_WORKER_FOLDER_H
#define LWFR_SERVER_WORKER_FOLDER_H

#include "server/worker/commands.h"
#include "server/worker/input.h"
#include "server/worker/journal.h"

/* Opens and locks the folder and the journal. A folder that is refused is left as it was. The
 * caller closes both either way. */
LwfrStatus folder_claim(const RunOptions *options, const Input *input, LwfrFolder **folder,
                        Journal *journal, LwfrError *error);

/* Stages job.json. One that is already there is the user's or the daemon's, and stays as it is. */
LwfrStatus folder_place_job(LwfrFolder *folder, const Input *input, LwfrError *error);

#endif
