/* Where a data folder keeps its database. */
#ifndef LWFR_SERVER_DAEMON_STORE_PATH_H
#define LWFR_SERVER_DAEMON_STORE_PATH_H

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"

/* A new string. */
static inline char *path_of_database(const char *folder) {
    return memory_format("%s/lwfr.db", folder);
}

/* False also if that cannot be told, so that opening it gives the cause. */
static inline bool path_lacks_database(const char *folder) {
    char *path = path_of_database(folder);
    bool missing = access(path, F_OK) != 0 && errno == ENOENT;
    free(path);
    return missing;
}

#endif
