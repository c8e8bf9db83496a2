#include "server/worker/start_frame.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/frame_sample.h"
#include "server/worker/commands.h"

json_t *start_frame_find(void *context, LwfrFrameName *name, LwfrError *error) {
    const char *folder = context;
    if (folder != NULL) {
        char copy[PATH_MAX];
        snprintf(copy, sizeof copy, "%s/" LWFR_START_FRAME_FILE, folder);
        if (access(copy, F_OK) == 0) {
            return lwfr_frame_sample(copy, error);
        }
    }
    if (name->file == NULL) {
        lwfr_fail(error, LWFR_INVALID_INPUT,
                  "only the service knows jobs by their numbers; here give \"file\", the path of a "
                  "frame. "
                  "A run's folder keeps the one that it started from as " LWFR_START_FRAME_FILE);
        return NULL;
    }
    return lwfr_frame_sample(name->file, error);
}

static LwfrStatus write_copy(LwfrFile *file, const void *path, LwfrError *error) {
    int source = open(path, O_RDONLY | O_CLOEXEC);
    char buffer[1 << 16];
    ssize_t count = source < 0 ? -1 : 1;
    LwfrStatus status = LWFR_OK;
    while (status == LWFR_OK && count > 0 && (count = read(source, buffer, sizeof buffer)) > 0) {
        status = lwfr_file_write(file, buffer, (size_t)count, error);
    }
    if (count < 0) {
        status = lwfr_fail(error, LWFR_STORAGE, "cannot read %.300s: %s", (const char *)path,
                           strerror(errno));
    }
    if (source >= 0) {
        close(source);
    }
    return status;
}

LwfrStatus start_frame_keep(LwfrFolder *folder, const LwfrJob *job, LwfrError *error) {
    struct stat source;
    struct stat copy;
    if (job->problem.from == NULL ||
        (stat(job->from.path, &source) == 0 &&
         fstatat(lwfr_folder_descriptor(folder), LWFR_START_FRAME_FILE, &copy, 0) == 0 &&
         source.st_dev == copy.st_dev && source.st_ino == copy.st_ino)) {
        return LWFR_OK;
    }
    return lwfr_folder_stage(folder, LWFR_START_FRAME_FILE, write_copy, job->from.path, error);
}

int command_sample(const char *frame_path) {
    LwfrError error;
    json_t *sample = lwfr_frame_sample(frame_path, &error);
    if (sample == NULL) {
        return complain(error.status == LWFR_INVALID_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED, "%s",
                        error.message);
    }
    json_object_del(sample, "path");
    json_dumpf(sample, stdout, JSON_COMPACT);
    json_decref(sample);
    putchar('\n');
    return EXIT_OK;
}
