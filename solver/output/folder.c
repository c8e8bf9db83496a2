#include "solver/output/folder.h"

#include <assert.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_SIZE = 64, PRINT_SIZE = 512, BUFFER_SIZE = 1 << 16 };
enum { LOCK_TRIES = 30, LOCK_PAUSE_MICROSECONDS = 10000 };

struct LwfrFile {
    const LwfrFolder *folder;
    int descriptor;
    char name[NAME_SIZE];
    char path[2 * NAME_SIZE];
    const char *current_name; /* the end of `path` */
    size_t written, buffered;
    char buffer[BUFFER_SIZE];
};

struct LwfrFolder {
    const char *path;
    int descriptor;
    int staged_count;
    LwfrFile *staged[LWFR_MAX_STAGED];
};

static LwfrStatus folder_fail(const LwfrFolder *folder, const char *action, LwfrError *error) {
    return lwfr_fail(error, LWFR_STORAGE, "cannot %s the folder %.300s: %s", action, folder->path,
                     strerror(errno));
}

LwfrStatus lwfr_file_fail(const LwfrFile *file, const char *cause, LwfrError *error) {
    return lwfr_fail(error, LWFR_STORAGE, "cannot write %s: %s", file->name, cause);
}

/* Leaves the cause in errno. */
static bool make_folders(const char *path) {
    if (mkdir(path, 0777) == 0 || errno == EEXIST) {
        return true;
    }
    const char *slash = strrchr(path, '/');
    if (errno != ENOENT || slash == NULL) {
        return false;
    }
    char *parent = strndup(path, (size_t)(slash - path));
    bool made = parent != NULL && make_folders(parent);
    free(parent);
    return made && (mkdir(path, 0777) == 0 || errno == EEXIST);
}

/* Tries for a moment, because whoever asks whether the folder is in use holds the lock briefly. */
static bool lock(int descriptor) {
    for (int tries = 1; flock(descriptor, LOCK_EX | LOCK_NB) != 0; tries++) {
        if (errno != EWOULDBLOCK || tries == LOCK_TRIES) {
            return false;
        }
        usleep(LOCK_PAUSE_MICROSECONDS);
    }
    return true;
}

static LwfrStatus take_lock(const LwfrFolder *folder, int descriptor, LwfrError *error) {
    if (lock(descriptor)) {
        return LWFR_OK;
    }
    if (errno == EWOULDBLOCK) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "the folder %.300s is in use by another run",
                         folder->path);
    }
    return folder_fail(folder, "lock", error);
}

static LwfrStatus enter(LwfrFolder *folder, LwfrError *error) {
    if (!make_folders(folder->path)) {
        return folder_fail(folder, "make", error);
    }
    folder->descriptor = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->descriptor < 0) {
        return folder_fail(folder, "open", error);
    }
    return take_lock(folder, folder->descriptor, error);
}

LwfrStatus lwfr_folder_open(const char *path, LwfrFolder **folder, LwfrError *error) {
    *folder = malloc(sizeof **folder);
    if (*folder == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to open the run's folder");
    }
    **folder = (LwfrFolder){.path = path, .descriptor = -1};
    LwfrStatus status = enter(*folder, error);
    if (status != LWFR_OK) {
        lwfr_folder_close(*folder);
        *folder = NULL;
    }
    return status;
}

static void discard(LwfrFile *file) {
    unlinkat(file->folder->descriptor, file->current_name, 0);
    lwfr_file_close(file);
}

void lwfr_folder_close(LwfrFolder *folder) {
    if (folder == NULL) {
        return;
    }
    for (int i = 0; i < folder->staged_count; i++) {
        discard(folder->staged[i]);
    }
    if (folder->descriptor >= 0) {
        close(folder->descriptor);
    }
    free(folder);
}

int lwfr_folder_descriptor(const LwfrFolder *folder) {
    return folder->descriptor;
}

int64_t lwfr_folder_size(const LwfrFolder *folder, const char *name) {
    struct stat found;
    return fstatat(folder->descriptor, name, &found, 0) == 0 ? found.st_size : -1;
}

LwfrStatus lwfr_folder_remove(LwfrFolder *folder, const char *name, LwfrError *error) {
    if (unlinkat(folder->descriptor, name, 0) == 0 || errno == ENOENT) {
        return LWFR_OK;
    }
    return lwfr_fail(error, LWFR_STORAGE, "cannot remove %s: %s", name, strerror(errno));
}

void lwfr_folder_sweep(LwfrFolder *folder) {
    static const char *const patterns[] = {".frame*.part", ".checkpoint.nc.part",
                                           ".summary.json.part"};
    DIR *listing = opendir(folder->path);
    if (listing == NULL) {
        return;
    }
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;) {
        for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
            if (fnmatch(patterns[i], entry->d_name, 0) == 0) {
                unlinkat(folder->descriptor, entry->d_name, 0);
            }
        }
    }
    closedir(listing);
}

/* NULL on failure. */
static LwfrFile *open_file(LwfrFolder *folder, const char *name, bool staged, LwfrError *error) {
    assert(strlen(name) < NAME_SIZE);
    LwfrFile *file = malloc(sizeof *file);
    if (file == NULL) {
        lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to write %s", name);
        return NULL;
    }
    file->folder = folder;
    file->written = 0;
    file->buffered = 0;
    snprintf(file->name, sizeof file->name, "%s", name);
    snprintf(file->path, sizeof file->path,
             staged ? "/proc/self/fd/%d/.%s.part" : "/proc/self/fd/%d/%s", folder->descriptor,
             name);
    file->current_name = strrchr(file->path, '/') + 1;
    int flags = O_RDWR | O_CREAT | O_CLOEXEC | (staged ? O_TRUNC : O_APPEND);
    file->descriptor = openat(folder->descriptor, file->current_name, flags, 0666);
    if (file->descriptor < 0) {
        lwfr_file_fail(file, strerror(errno), error);
        free(file);
        return NULL;
    }
    return file;
}

LwfrStatus lwfr_folder_append(LwfrFolder *folder, const char *name, LwfrFile **file,
                              LwfrError *error) {
    *file = open_file(folder, name, false, error);
    return *file == NULL ? error->status : LWFR_OK;
}

LwfrStatus lwfr_folder_stage(LwfrFolder *folder, const char *name, LwfrWriter *writer,
                             const void *content, LwfrError *error) {
    assert(folder->staged_count < LWFR_MAX_STAGED);
    LwfrFile *file = open_file(folder, name, true, error);
    if (file == NULL) {
        return error->status;
    }
    if (writer(file, content, error) != LWFR_OK || lwfr_file_flush(file, error) != LWFR_OK) {
        discard(file);
        return error->status;
    }
    /* Only a hint: it lets the disk start now, and one journal entry cover all the waiting files.
     */
    sync_file_range(file->descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
    folder->staged[folder->staged_count++] = file;
    return LWFR_OK;
}

LwfrStatus lwfr_folder_commit(LwfrFolder *folder, LwfrError *error) {
    LwfrStatus status = LWFR_OK;
    for (int i = 0; i < folder->staged_count && status == LWFR_OK; i++) {
        status = lwfr_file_sync(folder->staged[i], error);
    }
    for (int i = 0; i < folder->staged_count; i++) {
        LwfrFile *file = folder->staged[i];
        if (status == LWFR_OK &&
            renameat(folder->descriptor, file->current_name, folder->descriptor, file->name) != 0) {
            status = lwfr_file_fail(file, strerror(errno), error);
        }
        if (status == LWFR_OK) {
            lwfr_file_close(file);
        } else {
            discard(file);
        }
    }
    folder->staged_count = 0;
    return status;
}

LwfrStatus lwfr_folder_sync(LwfrFolder *folder, LwfrError *error) {
    /* EINVAL comes from file systems that have no such operation on folders. */
    bool synced = fsync(folder->descriptor) == 0 || errno == EINVAL;
    return synced ? LWFR_OK : folder_fail(folder, "sync", error);
}

/* Takes back the last `size` bytes. */
static bool cut(const LwfrFile *file, size_t size) {
    off_t end = lseek(file->descriptor, 0, SEEK_END);
    return end >= 0 && ftruncate(file->descriptor, end - (off_t)size) == 0;
}

LwfrStatus lwfr_file_lock(LwfrFile *file, LwfrError *error) {
    return take_lock(file->folder, file->descriptor, error);
}

LwfrStatus lwfr_file_mend(LwfrFile *file, LwfrError *error) {
    int64_t size = lwfr_file_size(file);
    int64_t end = size;
    for (char last = 0; end > 0; end--) {
        if (!lwfr_read_at(file->descriptor, end - 1, &last, 1)) {
            return lwfr_file_fail(file, strerror(errno), error);
        }
        if (last == '\n') {
            break;
        }
    }
    bool whole = end == size || cut(file, (size_t)(size - end));
    return whole ? LWFR_OK : lwfr_file_fail(file, strerror(errno), error);
}

LwfrStatus lwfr_file_visit_lines(const LwfrFile *file, LwfrLineVisitor *visit, void *context,
                                 LwfrError *error) {
    FILE *stream = fopen(file->path, "re");
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t size = 0; stream != NULL && (size = getline(&line, &capacity, stream)) > 0;) {
        if (line[size - 1] == '\n') {
            line[size - 1] = '\0';
            visit(context, line);
        }
    }
    LwfrStatus status = LWFR_OK;
    if (stream == NULL || !feof(stream)) {
        status = lwfr_fail(error, LWFR_STORAGE, "cannot read %s: %s", file->name, strerror(errno));
    }
    if (stream != NULL) {
        fclose(stream);
    }
    free(line);
    return status;
}

static LwfrStatus write_all(LwfrFile *file, const char *data, size_t size, LwfrError *error) {
    for (size_t done = 0; done < size;) {
        ssize_t written = write(file->descriptor, data + done, size - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno != EINTR) {
            lwfr_file_fail(file, strerror(errno), error);
            cut(file, done);
            return LWFR_STORAGE;
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_file_write(LwfrFile *file, const char *data, size_t size, LwfrError *error) {
    if (size > BUFFER_SIZE - file->buffered && lwfr_file_flush(file, error) != LWFR_OK) {
        return error->status;
    }
    file->written += size;
    if (size > BUFFER_SIZE) {
        return write_all(file, data, size, error);
    }
    memcpy(file->buffer + file->buffered, data, size);
    file->buffered += size;
    return LWFR_OK;
}

LwfrStatus lwfr_file_print(LwfrFile *file, LwfrError *error, const char *format, ...) {
    char text[PRINT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert(length >= 0 && length < PRINT_SIZE);
    return lwfr_file_write(file, text, (size_t)length, error);
}

size_t lwfr_file_written(const LwfrFile *file) {
    return file->written;
}

int64_t lwfr_file_size(const LwfrFile *file) {
    struct stat found;
    return (fstat(file->descriptor, &found) == 0 ? found.st_size : 0) + (int64_t)file->buffered;
}

LwfrStatus lwfr_file_write_at(LwfrFile *file, size_t offset, const void *data, size_t size,
                              LwfrError *error) {
    for (size_t done = 0; done < size;) {
        ssize_t written = pwrite(file->descriptor, (const char *)data + done, size - done,
                                 (off_t)(offset + done));
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno != EINTR) {
            return lwfr_file_fail(file, strerror(errno), error);
        }
    }
    return LWFR_OK;
}

LwfrStatus lwfr_file_flush(LwfrFile *file, LwfrError *error) {
    size_t size = file->buffered;
    file->buffered = 0;
    return write_all(file, file->buffer, size, error);
}

LwfrStatus lwfr_file_sync(LwfrFile *file, LwfrError *error) {
    if (lwfr_file_flush(file, error) != LWFR_OK) {
        return error->status;
    }
    bool synced = fdatasync(file->descriptor) == 0;
    return synced ? LWFR_OK : lwfr_file_fail(file, strerror(errno), error);
}

void lwfr_file_close(LwfrFile *file) {
    if (file != NULL) {
        close(file->descriptor);
        free(file);
    }
}

const char *lwfr_file_path(const LwfrFile *file) {
    return file->path;
}

int lwfr_file_descriptor(const LwfrFile *file) {
    return file->descriptor;
}

bool lwfr_read_at(int descriptor, int64_t offset, void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = pread(descriptor, (char *)data + done, size - done, offset + (off_t)done);
        if (count > 0) {
            done += (size_t)count;
        } else if (count == 0 || errno != EINTR) {
            errno = count == 0 ? EIO : errno;
            return false;
        }
    }
    return true;
}
