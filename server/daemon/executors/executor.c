#include "server/daemon/executors/executor.h"

#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/executors/program.h"
#include "server/daemon/jobs/folder.h"

#define MPI_SUFFIX "-mpi"

static const ExecutorType *const types[] = {&executor_local, &executor_slurm, NULL};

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

LwfrStatus executor_check_ranks(const ExecutorType *type, LwfrError *error) {
    char *worker = executor_find_worker(error);
    if (worker == NULL) {
        return error->status;
    }
    char *parallel = memory_format("%s" MPI_SUFFIX, worker);
    char *launcher = type->rank_launcher != NULL ? program_find(type->rank_launcher) : NULL;
    LwfrStatus status = LWFR_OK;
    if (access(parallel, X_OK) != 0) {
        status =
            lwfr_fail(error, LWFR_INVALID_INPUT,
                      "there is no lwfr-mpi beside lwfrd (it is built where Open MPI is found)");
    } else if (type->rank_launcher != NULL && launcher == NULL) {
        status = lwfr_fail(error, LWFR_INVALID_INPUT, "%s is not on its PATH", type->rank_launcher);
    }
    free(launcher);
    free(parallel);
    free(worker);
    return status;
}

void executor_add_worker(Words *command, const char *worker, const Options *options,
                         const char *folder, int ranks) {
    words_add(command, "%s%s", worker, ranks > 1 ? MPI_SUFFIX : "");
    words_add(command, "run");
    words_add(command, "%s/" FOLDER_JOB_FILE, folder);
    words_add(command, "--out");
    words_add(command, "%s", folder);
    words_add_split(command, "--resume --max-memory");
    words_add(command, "%" PRId64, options->max_memory);
    words_add(command, "--max-output");
    words_add(command, "%" PRId64, options->max_output);
}
