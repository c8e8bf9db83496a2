/* A copy of a data folder, which a daemon may be using. */
#ifndef LWFR_SERVER_DAEMON_UPKEEP_COPY_H
#define LWFR_SERVER_DAEMON_UPKEEP_COPY_H

#include <stdint.h>

#include "solver/status.h"

/* Fills `to`, which must be new or empty, and counts the `jobs`. It is empty after a failure. */
LwfrStatus copy_data(const char *from, const char *to, int64_t *jobs, LwfrError *error);

/* Fails for a folder that a copy is filling, or that one was killed in. */
LwfrStatus copy_refuse_unfinished(const char *folder, LwfrError *error);

#endif
