#include "server/daemon/scheduler/readiness.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/size.h"
#include "server/daemon/jobs/folder.h"

/* For the log, the checkpoint and the like, which no estimate counts. */
enum { LEAST_FREE_BYTES = 2 << 20 };

/* Someone who clears out old results may take their folder too. */
static bool can_write_to(const char *folder) {
    return access(folder, W_OK | X_OK) == 0 || (errno == ENOENT && mkdir(folder, 0777) == 0);
}

Readiness readiness_probe(const char *jobs_folder, const char *worker) {
    Readiness found = {.free_bytes = INT64_MAX};
    char *text = found.fault.text;
    size_t size = sizeof found.fault.text;
    int64_t free_bytes = can_write_to(jobs_folder) ? folder_free_bytes(jobs_folder) : -1;
    if (free_bytes < 0) {
        snprintf(text, size, "No job can start while the folder for results cannot be written: %s.",
                 strerror(errno == EEXIST ? ENOENT : errno));
        return found;
    }
    found.free_bytes = free_bytes;
    if (access(worker, X_OK) != 0) {
        snprintf(text, size,
                 "No job can start while the worker program lwfr, which belongs beside lwfrd, "
                 "cannot be run: %s.",
                 strerror(errno));
    } else if (free_bytes < LEAST_FREE_BYTES) {
        snprintf(text, size,
                 "No job can start while the disk has under %s free. Delete old jobs to make room.",
                 lwfr_size_format(LEAST_FREE_BYTES).text);
    }
    return found;
}
