#include "server/daemon/jobs/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/base/text.h"

#define JOBS_FOLDER "jobs"
#define UNFINISHED_SUFFIX ".part"

static LwfrStatus fail(LwfrError *error, const char *action, const char *path) {
    return lwfr_fail(error, LWFR_STORAGE, "cannot %s %s: %s", action, path, strerror(errno));
}

static bool make_folder(const char *path) {
    return mkdir(path, 0777) == 0 || errno == EEXIST;
}

static bool make_folders(char *path) {
    for (char *slash = strchr(path + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        bool made = make_folder(path);
        *slash = '/';
        if (!made) {
            return false;
        }
    }
    return make_folder(path);
}

char *folder_claim_data(const char *path, LwfrError *error) {
    char *jobs = memory_format("%s/" JOBS_FOLDER, path);
    int lock = make_folders(jobs) ? open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    char *absolute = lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0 ? realpath(path, NULL) : NULL;
    if (absolute == NULL && errno == EWOULDBLOCK) {
        lwfr_fail(error, LWFR_STORAGE, "another lwfrd is using the data folder %s", path);
    } else if (absolute == NULL) {
        fail(error, "use the data folder", path);
    }
    free(jobs);
    return absolute;
}

int64_t folder_greatest_id(const char *data) {
    char *jobs = memory_format("%s/" JOBS_FOLDER, data);
    DIR *listing = opendir(jobs);
    free(jobs);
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

char *folder_path(const char *data, int64_t job) {
    return memory_format("%s/" JOBS_FOLDER "/%" PRId64, data, job);
}

static bool is_taken(DIR *folder) {
    return flock(dirfd(folder), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

/* Closing alone would leave the lock with any child that is between fork and exec just now. */
static void release(DIR *folder) {
    flock(dirfd(folder), LOCK_UN);
    closedir(folder);
}

bool folder_is_locked(const char *folder) {
    DIR *opened = opendir(folder);
    if (opened == NULL) {
        return false;
    }
    bool locked = is_taken(opened);
    release(opened);
    return locked;
}

static bool remove_files(DIR *folder) {
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        if (unlinkat(dirfd(folder), entry->d_name, 0) != 0 && errno != EISDIR) {
            return false;
        }
    }
    return true;
}

/* No sync is needed, since the database holds the job and this is done again after a crash. */
static bool write_job(int folder, const char *spec) {
    const char *unfinished = FOLDER_JOB_FILE UNFINISHED_SUFFIX;
    int file = openat(folder, unfinished, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0) {
        return false;
    }
    bool written = dprintf(file, "%s\n", spec) > 0;
    return close(file) == 0 && written &&
           renameat(folder, unfinished, folder, FOLDER_JOB_FILE) == 0;
}

LwfrStatus folder_prepare(const char *folder, const char *spec, bool *locked, LwfrError *error) {
    *locked = false;
    DIR *opened = make_folder(folder) ? opendir(folder) : NULL;
    if (opened == NULL) {
        return fail(error, "create", folder);
    }
    *locked = is_taken(opened);
    bool fine = *locked || (remove_files(opened) && write_job(dirfd(opened), spec));
    LwfrStatus status = fine ? LWFR_OK : fail(error, "write to", folder);
    release(opened);
    return status;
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
    const char *suffix = strrchr(name, '.');
    return size > 0 && size <= NAME_MAX && name[size] == '\0' && name[0] != '.' &&
           (suffix == NULL || strcmp(suffix, UNFINISHED_SUFFIX) != 0);
}

static int is_public(const struct dirent *entry) {
    return folder_name_is_public(entry->d_name);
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
