/* What `lwfr compare` has found between members of a study. A job that has succeeded never changes,
 * so each pair is compared once. */
#ifndef LWFR_SERVER_DAEMON_JOBS_DIFFERENCES_H
#define LWFR_SERVER_DAEMON_JOBS_DIFFERENCES_H

#include "server/daemon/store/store.h"

typedef struct {
    int64_t coarse, fine;
} JobPair;

/* JSON, which lasts until the next is read; or NULL. */
const char *differences_read(Database *database, JobPair pair);

/* Replaces what was kept for that fine job. Does nothing if the job is gone. */
void differences_keep(Transaction *transaction, JobPair pair, const char *json);

#endif
