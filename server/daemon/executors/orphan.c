#include "server/daemon/executors/orphan.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "server/daemon/base/text.h"
#include "server/daemon/jobs/folder.h"

enum { PATH_SIZE = 64, TEXT_SIZE = 512 };

/* The start of a file, or nothing if the process has gone or is another user's. */
static void read_start(const char *path, char text[TEXT_SIZE]) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = file >= 0 ? read(file, text, TEXT_SIZE - 1) : 0;
    text[size > 0 ? size : 0] = '\0';
    if (file >= 0) {
        close(file);
    }
}

static bool is_worker(int pid) {
    char path[PATH_SIZE];
    char name[TEXT_SIZE];
    snprintf(path, sizeof path, "/proc/%d/comm", pid);
    read_start(path, name);
    return strcmp(name, "lwfr\n") == 0 || strcmp(name, "lwfr-mpi\n") == 0;
}

static bool descriptor_locks(int pid, int descriptor, const struct stat *folder) {
    char path[PATH_SIZE];
    char details[TEXT_SIZE];
    snprintf(path, sizeof path, "/proc/%d/fdinfo/%d", pid, descriptor);
    read_start(path, details);
    snprintf(path, sizeof path, "/proc/%d/fd/%d", pid, descriptor);
    struct stat file;
    return strstr(details, " FLOCK ") != NULL && stat(path, &file) == 0 &&
           file.st_dev == folder->st_dev && file.st_ino == folder->st_ino;
}

/* The next name that is a number, or -1. */
static int next_number(DIR *listing) {
    int64_t number = -1;
    for (const struct dirent *entry; listing != NULL && (entry = readdir(listing)) != NULL;) {
        if (text_to_integer(entry->d_name, 0, INT_MAX, &number)) {
            return (int)number;
        }
    }
    return -1;
}

static bool holds_lock(int pid, const struct stat *folder) {
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "/proc/%d/fd", pid);
    DIR *descriptors = opendir(path);
    bool holds = false;
    for (int descriptor; !holds && (descriptor = next_number(descriptors)) >= 0;) {
        holds = descriptor_locks(pid, descriptor, folder);
    }
    if (descriptors != NULL) {
        closedir(descriptors);
    }
    return holds;
}

/* The pid is examined after the pidfd was opened. So either that is the process of the pidfd, or
 * the pidfd's has ended and no signal through it reaches anything. */
static int open_if_holder(int pid, const struct stat *folder) {
    int pidfd = (int)syscall(SYS_pidfd_open, pid, 0);
    if (pidfd >= 0 && !(is_worker(pid) && holds_lock(pid, folder))) {
        close(pidfd);
        return -1;
    }
    return pidfd;
}

int orphan_find(const char *folder) {
    struct stat status;
    DIR *processes =
        folder_is_locked(folder) && stat(folder, &status) == 0 ? opendir("/proc") : NULL;
    int pidfd = -1;
    for (int pid; pidfd < 0 && (pid = next_number(processes)) >= 0;) {
        pidfd = open_if_holder(pid, &status);
    }
    if (processes != NULL) {
        closedir(processes);
    }
    return pidfd;
}

void orphan_signal(int pidfd, int number) {
    syscall(SYS_pidfd_send_signal, pidfd, number, NULL, 0);
}
