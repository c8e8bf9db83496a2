#include "server/daemon/jobs/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "api/event.h"
#include "api/json/pretty.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/base/text.h"
#include "solver/try.h"

#define JOBS_FOLDER "jobs"

enum { PROBE_BYTES = 1 << 16, OPEN_FOLDERS = 8 };

static LwfrStatus fail(LwfrError *error, const char *action, const char *path) {
    return lwfr_fail(error, LWFR_STORAGE, "cannot %s %s: %s", action, path, strerror(errno));
}

LwfrStatus folder_open_data(DataFolder *data, const char *path, LwfrError *error) {
    LwfrStatus status = lwfr_folder_open(path, &data->lock, error);
    if (status == LWFR_INVALID_INPUT) {
        return lwfr_fail(error, LWFR_STORAGE, "another lwfrd is using the data folder %s", path);
    }
    LWFR_TRY(status);
    if (mkdirat(lwfr_folder_descriptor(data->lock), JOBS_FOLDER, 0777) != 0 && errno != EEXIST) {
        return fail(error, "write to", path);
    }
    data->path = realpath(path, NULL);
    if (data->path == NULL) {
        return fail(error, "find", path);
    }
    data->jobs = memory_format("%s/" JOBS_FOLDER, data->path);
    return lwfr_folder_sync(data->lock, error);
}

void folder_close_data(DataFolder *data) {
    lwfr_folder_close(data->lock);
    free(data->path);
    free(data->jobs);
}

int64_t folder_free_bytes(const char *folder) {
    struct statvfs disk;
    return statvfs(folder, &disk) == 0 ? (int64_t)(disk.f_bavail * disk.f_frsize) : -1;
}

int64_t folder_greatest_id(const DataFolder *data) {
    DIR *listing = opendir(data->jobs);
    if (listing == NULL) {
        return 0;
    }
    int64_t greatest = 0;
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;) {
        int64_t id = 0;
        if (text_to_integer(entry->d_name, greatest, INT64_MAX / 2, &id)) {
            greatest = id;
        }
    }
    closedir(listing);
    return greatest;
}

char *folder_path(const DataFolder *data, int64_t job) {
    return memory_format("%s/%" PRId64, data->jobs, job);
}

/* Closing alone would leave the lock with any child that is between fork and exec just now. */
static void unlock(int descriptor) {
    flock(descriptor, LOCK_UN);
}

/* On NFS, a file that is open for reading can take only a shared lock. */
static bool is_locked(int descriptor) {
    if (descriptor < 0) {
        return false;
    }
    bool locked = flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    unlock(descriptor);
    close(descriptor);
    return locked;
}

/* A worker on another machine shows only by this lock. */
static bool events_are_locked(const char *folder) {
    int64_t size = 0;
    return is_locked(folder_open_file(folder, LWFR_EVENTS_FILE, &size));
}

/* Opening the folder also makes NFS forget which names it has found missing there. */
bool folder_is_locked(const char *folder) {
    return is_locked(open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) || events_are_locked(folder);
}

static LwfrStatus write_job(LwfrFile *file, const void *spec, LwfrError *error) {
    json_t *job = json_loads(spec, 0, NULL);
    if (job == NULL) {
        return lwfr_fail(error, LWFR_STORAGE, "the job in the database is damaged");
    }
    char *text = memory_require(pretty_json(job));
    LwfrStatus status = lwfr_file_write(file, text, strlen(text), error);
    free(text);
    json_decref(job);
    return status;
}

/* The worker syncs what is in a folder, but the folder's own coming and going must last too. */
static LwfrStatus sync_parent(const char *folder, LwfrError *error) {
    char *path = memory_format("%.*s", (int)(strrchr(folder, '/') - folder), folder);
    int parent = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    LwfrStatus status = parent >= 0 && fsync(parent) == 0 ? LWFR_OK : fail(error, "sync", path);
    if (parent >= 0) {
        close(parent);
    }
    free(path);
    return status;
}

static LwfrStatus renew(LwfrFolder *folder, const char *path, const char *spec, LwfrError *error) {
    LWFR_TRY(lwfr_folder_stage(folder, FOLDER_JOB_FILE, write_job, spec, error));
    LWFR_TRY(lwfr_folder_commit(folder, error));
    return sync_parent(path, error);
}

LwfrStatus folder_prepare(const char *folder, const char *spec, bool *locked, LwfrError *error) {
    LwfrFolder *opened = NULL;
    LwfrStatus status = lwfr_folder_open(folder, &opened, error);
    *locked = status == LWFR_INVALID_INPUT;
    if (status == LWFR_OK) {
        *locked = events_are_locked(folder);
        status = *locked ? LWFR_OK : renew(opened, folder, spec, error);
        unlock(lwfr_folder_descriptor(opened));
    }
    lwfr_folder_close(opened);
    return *locked ? LWFR_OK : status;
}

LwfrStatus folder_probe(const char *folder, LwfrError *error) {
    static char bytes[PROBE_BYTES];
    char *path = memory_format("%s/.probe", folder);
    FILE *file = fopen(path, "we");
    bool written = file != NULL && fwrite(bytes, sizeof bytes, 1, file) == 1 && fflush(file) == 0 &&
                   fsync(fileno(file)) == 0;
    LwfrStatus status = written ? LWFR_OK : fail(error, "write to", "the job's folder");
    if (file != NULL) {
        fclose(file);
        unlink(path);
    }
    free(path);
    return status;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status;
    (void)type;
    (void)place;
    return remove(path) == 0 || errno == ENOENT ? 0 : -1;
}

LwfrStatus folder_remove_unsynced(const DataFolder *data, int64_t job, LwfrError *error) {
    char *folder = folder_path(data, job);
    bool gone =
        nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) == 0 || errno == ENOENT;
    LwfrStatus status = gone ? LWFR_OK : fail(error, "remove", folder);
    free(folder);
    return status;
}

LwfrStatus folder_sync_removals(const DataFolder *data, LwfrError *error) {
    char *any_folder = folder_path(data, 0);
    LwfrStatus status = sync_parent(any_folder, error);
    free(any_folder);
    return status;
}

LwfrStatus folder_remove(const DataFolder *data, int64_t job, LwfrError *error) {
    LWFR_TRY(folder_remove_unsynced(data, job, error));
    return folder_sync_removals(data, error);
}

int folder_open_file(const char *folder, const char *name, int64_t *size) {
    char *path = memory_format("%s/%s", folder, name);
    struct stat status;
    int file = -1;
    if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        errno = ENOENT;
    } else {
        file = open(path, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
    }
    free(path);
    *size = file >= 0 ? lseek(file, 0, SEEK_END) : 0;
    return file;
}

char *folder_read_end(const char *folder, const char *name, int64_t most) {
    int64_t size = 0;
    int file = folder_open_file(folder, name, &size);
    if (file < 0) {
        return NULL;
    }
    int64_t wanted = size < most ? size : most;
    char *text = memory_allocate((size_t)wanted + 1);
    if (pread(file, text, (size_t)wanted, size - wanted) != wanted) {
        free(text);
        text = NULL;
    }
    close(file);
    return text;
}

bool folder_name_is_public(const char *name) {
    size_t size = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-");
    return size > 0 && size <= NAME_MAX && name[size] == '\0' && name[0] != '.';
}

static int is_public(const struct dirent *entry) {
    return folder_name_is_public(entry->d_name);
}

bool folder_has_vanished(const char *folder) {
    DIR *listing = opendir(folder);
    if (listing == NULL) {
        return errno == ENOENT;
    }
    const struct dirent *entry = NULL;
    do {
        errno = 0;
        entry = readdir(listing);
    } while (entry != NULL && !is_public(entry));
    bool is_empty = entry == NULL && errno == 0;
    closedir(listing);
    return is_empty;
}

json_t *folder_list(const char *folder) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_public, versionsort);
    if (count < 0) {
        return errno == ENOENT ? json_array() : NULL;
    }
    json_t *files = json_array();
    for (int i = 0; i < count; i++) {
        char *path = memory_format("%s/%s", folder, entries[i]->d_name);
        struct stat status;
        if (lstat(path, &status) == 0 && S_ISREG(status.st_mode)) {
            json_array_append_new(files, json_pack("{ss sI}", "name", entries[i]->d_name, "size",
                                                   (json_int_t)status.st_size));
        }
        free(path);
        free(entries[i]);
    }
    free(entries);
    return files;
}
