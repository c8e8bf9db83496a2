#include "server/daemon/executors/executor.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"

static const ExecutorType *const types[] = {&executor_local, NULL};

const ExecutorType *executor_named(const char *name) {
    const ExecutorType *const *type = types;
    while (*type != NULL && strcmp((*type)->name, name) != 0) {
        type++;
    }
    return *type;
}

char *executor_find_worker(LwfrError *error) {
    char self[PATH_MAX];
    size_t size = sizeof self;
    int code = uv_exepath(self, &size);
    if (code != 0) {
        lwfr_fail(error, LWFR_STORAGE, "cannot find this program's folder: %s", uv_strerror(code));
        return NULL;
    }
    char *worker = memory_format("%s/lwfr", dirname(self));
    if (access(worker, X_OK) != 0) {
        lwfr_fail(error, LWFR_STORAGE, "cannot run the worker %s, which belongs beside lwfrd: %s",
                  worker, strerror(errno));
        free(worker);
        return NULL;
    }
    return worker;
}
