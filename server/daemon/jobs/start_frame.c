#include "server/daemon/jobs/start_frame.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/daemon/base/text.h"
#include "server/daemon/executors/executor.h"
#include "solver/output/frame.h"

typedef struct {
    char text[PATH_MAX];
} Path;

static Path path_in(const char *jobs_folder, int64_t job, const char *name) {
    Path path;
    snprintf(path.text, sizeof path.text, "%s/%" PRId64 "/%s", jobs_folder, job, name);
    return path;
}

static Path frame_path(const char *jobs_folder, int64_t job, int frame) {
    char name[32];
    snprintf(name, sizeof name, LWFR_FRAME_STEM ".nc", frame);
    return path_in(jobs_folder, job, name);
}

/* What `lwfr sample` prints, on either stream. It is empty if that cannot be run. */
static Text run_sample(char *worker, char *path) {
    Text printed = {0};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return printed;
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    pid_t pid = 0;
    bool started = posix_spawn(&pid, worker, &actions, NULL,
                               (char *[]){worker, "sample", path, NULL}, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    char buffer[1 << 14];
    for (ssize_t count = 0;
         (count = TEMP_FAILURE_RETRY(read(ends[0], buffer, sizeof buffer))) > 0;) {
        text_add_bytes(&printed, buffer, (size_t)count);
    }
    close(ends[0]);
    if (started) {
        TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
    }
    return printed;
}

static json_t *take_sample(char *path, LwfrError *error) {
    static const char complaint[] = "lwfr: ";
    char *worker = executor_find_worker(error);
    Text printed = worker != NULL ? run_sample(worker, path) : (Text){0};
    json_t *sample = printed.size > 0 ? json_loadb(printed.data, printed.size, 0, NULL) : NULL;
    if (sample == NULL && printed.size > sizeof complaint &&
        strncmp(printed.data, complaint, strlen(complaint)) == 0) {
        lwfr_fail(error, LWFR_INVALID_INPUT, "%.*s", (int)(printed.size - sizeof complaint),
                  printed.data + strlen(complaint));
    } else if (sample == NULL) {
        lwfr_fail(error, LWFR_STORAGE,
                  "the service cannot run lwfr to look at the frame; tell its administrator");
    }
    free(printed.data);
    free(worker);
    return sample;
}

/* The members of a study mostly share one frame, whose copies are links to one file. */
static json_t *recall_sample(char *path, const struct stat *file, LwfrError *error) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static struct stat latest_file;
    static json_t *latest;
    pthread_mutex_lock(&lock);
    bool is_same = file->st_dev == latest_file.st_dev && file->st_ino == latest_file.st_ino &&
                   file->st_size == latest_file.st_size &&
                   file->st_mtim.tv_sec == latest_file.st_mtim.tv_sec &&
                   file->st_mtim.tv_nsec == latest_file.st_mtim.tv_nsec;
    json_t *sample = is_same ? json_incref(latest) : NULL;
    pthread_mutex_unlock(&lock);
    if (sample == NULL && (sample = take_sample(path, error)) != NULL) {
        pthread_mutex_lock(&lock);
        json_decref(latest);
        latest = json_incref(sample);
        latest_file = *file;
        pthread_mutex_unlock(&lock);
    }
    return sample;
}

static int count_frames(const char *jobs_folder, int64_t job) {
    int count = 0;
    while (access(frame_path(jobs_folder, job, count).text, F_OK) == 0) {
        count++;
    }
    return count;
}

static json_t *find_frame(void *opaque, LwfrFrameName *name, LwfrError *error) {
    const StartFrameContext *context = opaque;
    const char *jobs_folder = context->jobs_folder;
    if (name->file != NULL) {
        lwfr_fail(error, LWFR_INVALID_INPUT,
                  "a job in the service cannot name a file; write \"from\": {\"job\": 12, "
                  "\"frame\": \"last\"}");
        return NULL;
    }
    struct stat file;
    Path path = path_in(jobs_folder, context->job, LWFR_START_FRAME_FILE);
    if (context->job > 0 && stat(path.text, &file) == 0) {
        return recall_sample(path.text, &file, error);
    }
    if (name->frame == LWFR_LAST_FRAME) {
        name->frame = count_frames(jobs_folder, name->job) - 1;
    }
    path = frame_path(jobs_folder, name->job, name->frame);
    if (name->frame >= 0 && stat(path.text, &file) == 0) {
        return recall_sample(path.text, &file, error);
    }
    int count = count_frames(jobs_folder, name->job);
    if (count == 0) {
        lwfr_fail(error, LWFR_INVALID_INPUT,
                  "job %" PRId64
                  " has no frames: it has not run yet, has been deleted, or never was",
                  name->job);
    } else {
        lwfr_fail(error, LWFR_INVALID_INPUT, "job %" PRId64 " has no frame %d: its last is %d",
                  name->job, name->frame, count - 1);
    }
    return NULL;
}

LwfrReading start_frame_reading(StartFrameContext *context) {
    return (LwfrReading){.find_frame = find_frame, .context = context};
}

LwfrFrameName start_frame_name(const json_t *spec) {
    const json_t *from = json_object_get(spec, "from");
    return (LwfrFrameName){.job = json_integer_value(json_object_get(from, "job")),
                           .frame = (int)json_integer_value(json_object_get(from, "frame"))};
}

/* For a file system that has no more links to give. Leaves the cause in errno. */
static bool copy_file(const char *source, const char *folder, const char *target) {
    Path hidden;
    snprintf(hidden.text, sizeof hidden.text, "%.4000s.start-frame-XXXXXX", folder);
    int from = open(source, O_RDONLY | O_CLOEXEC);
    int to = from < 0 ? -1 : mkostemp(hidden.text, O_CLOEXEC);
    struct stat found;
    ssize_t count = to < 0 ? -1 : 1;
    while (count > 0) {
        count = TEMP_FAILURE_RETRY(sendfile(to, from, NULL, 1 << 30));
    }
    bool copied = count == 0 && fstat(from, &found) == 0 && fchmod(to, found.st_mode & 0666) == 0 &&
                  fdatasync(to) == 0 && rename(hidden.text, target) == 0;
    int cause = errno;
    if (to >= 0) {
        unlink(hidden.text);
        close(to);
    }
    if (from >= 0) {
        close(from);
    }
    errno = cause;
    return copied;
}

/* A frame never changes once it has its name, so a link is as good as a copy. */
LwfrStatus start_frame_keep(const char *jobs_folder, int64_t job, LwfrFrameName name,
                            LwfrError *error) {
    if (name.job == 0) {
        return LWFR_OK;
    }
    Path folder = path_in(jobs_folder, job, "");
    Path target = path_in(jobs_folder, job, LWFR_START_FRAME_FILE);
    Path original = frame_path(jobs_folder, name.job, name.frame);
    if (access(target.text, F_OK) == 0 ||
        ((mkdir(folder.text, 0777) == 0 || errno == EEXIST) &&
         (link(original.text, target.text) == 0 || errno == EEXIST ||
          copy_file(original.text, folder.text, target.text)))) {
        return LWFR_OK;
    }
    return lwfr_fail(error, LWFR_STORAGE,
                     "cannot copy frame %d of job %" PRId64 ", which this job starts from: %s",
                     name.frame, name.job, strerror(errno));
}
