#include "server/daemon/executors/kernels.h"

#include <stdlib.h>

#include "server/daemon/base/memory.h"

#define CACHE_VARIABLE "LWFR_CACHE"

/* Takes `folder`, and follows its links, which other machines do not have. */
static char *path_within(char *folder, const char *name) {
    char *real = realpath(folder, NULL);
    char *path = memory_format("%s/%s", real != NULL ? real : folder, name);
    free(real);
    free(folder);
    return path;
}

void kernels_choose_cache(const char *data_folder, bool is_remote) {
    const char *chosen = getenv(CACHE_VARIABLE);
    char *path = NULL;
    if (chosen == NULL || chosen[0] == '\0') {
        path = is_remote ? path_within(memory_format("%s/jobs", data_folder), ".kernels")
                         : memory_format("%s/kernels", data_folder);
    } else if (chosen[0] != '/') {
        /* Workers may start in another folder. */
        path = path_within(memory_format("."), chosen);
    }
    if (path != NULL) {
        setenv(CACHE_VARIABLE, path, 1);
    }
    free(path);
}
