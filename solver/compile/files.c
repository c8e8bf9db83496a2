#include "solver/compile/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Far more than any object, so that a stray file cannot use up the memory. */
enum { MAX_FILE_BYTES = 256 << 20 };

static bool read_whole(int descriptor, LwfrBytes *bytes) {
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size > MAX_FILE_BYTES || !lwfr_is_private(descriptor)) {
        errno = EPERM;
        return false;
    }
    size_t size = (size_t)status.st_size;
    char *data = malloc(size + 1);
    if (data == NULL) {
        return false;
    }
    for (size_t done = 0; done < size;) {
        ssize_t count = read(descriptor, data + done, size - done);
        if (count <= 0) {
            errno = count == 0 ? EIO : errno;
            free(data);
            return false;
        }
        done += (size_t)count;
    }
    data[size] = '\0';
    *bytes = (LwfrBytes){data, size};
    return true;
}

bool lwfr_bytes_read(int folder, const char *name, LwfrBytes *bytes) {
    int descriptor = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    bool whole = read_whole(descriptor, bytes);
    int cause = errno;
    close(descriptor);
    errno = cause;
    return whole;
}

bool lwfr_bytes_write(int descriptor, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(descriptor, (const char *)data + done, size - done);
        if (count < 0) {
            return false;
        }
        done += (size_t)count;
    }
    return true;
}

/* The group's bits also stand for whatever an access control list grants. */
bool lwfr_is_private(int descriptor) {
    struct stat status;
    return fstat(descriptor, &status) == 0 && (status.st_uid == geteuid() || status.st_uid == 0) &&
           (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

int lwfr_make_parents(int folder, const char *path) {
    int refusal = 0;
    for (const char *end = strchr(path + 1, '/'); end != NULL; end = strchr(end + 1, '/')) {
        char parent[PATH_MAX];
        snprintf(parent, sizeof parent, "%.*s", (int)(end - path), path);
        if (mkdirat(folder, parent, S_IRWXU) != 0 && errno != EEXIST && refusal == 0) {
            refusal = errno;
        }
    }
    return refusal;
}

void lwfr_visit_entries(int folder, LwfrEntryVisitor *visit, void *context) {
    int own = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *listing = own < 0 ? NULL : fdopendir(own);
    if (listing == NULL) {
        if (own >= 0) {
            close(own);
        }
        return;
    }
    for (const struct dirent *entry = NULL; (entry = readdir(listing)) != NULL;) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            visit(context, folder, entry->d_name);
        }
    }
    closedir(listing);
}

const char *lwfr_temporary_folder(int index) {
    const char *chosen = getenv("TMPDIR");
    const char *const folders[] = {chosen, "/tmp", "/var/tmp", "/dev/shm", NULL};
    return folders[index + (chosen == NULL || chosen[0] != '/')];
}
