/* Preloaded into a worker, this disturbs the Nth call that changes a file in one folder:
 *
 *   FAULT_FOLDER   the folder
 *   FAULT_AT       N, counting writes, syncs, renames and removals; or a call as it is listed
 *   FAULT_KIND     "fail" for that call alone, "full" for all from it on, or a signal's number
 *
 * A write that fills the disk or is killed gets half of its bytes out first. With FAULT_AT=0 the
 * calls are only listed, on standard error. */
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return value == NULL ? "" : value;
}

/* Gives the call's number less N, which is negative for the calls that are left alone. */
static long count_call(const char *call, int descriptor, const char *name) {
    static long calls;
    char link[64];
    char path[PATH_MAX] = "";
    const char *folder = setting("FAULT_FOLDER");
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (readlink(link, path, sizeof path - 1) < 0 || strncmp(path, folder, strlen(folder)) != 0) {
        return -1;
    }
    char listed[PATH_MAX];
    snprintf(listed, sizeof listed, "%s %s", call, name != NULL ? name : strrchr(path, '/') + 1);
    const char *at = setting("FAULT_AT");
    if (strcmp(at, "0") == 0) {
        fprintf(stderr, "call %s\n", listed);
        return -1;
    }
    long number = strtol(at, NULL, 10);
    if (number == 0) {
        return calls > 0 || strcmp(at, listed) == 0 ? calls++ : -1;
    }
    return ++calls - number;
}

static int signal_number(void) {
    return (int)strtol(setting("FAULT_KIND"), NULL, 10);
}

static bool is_full(void) {
    return strcmp(setting("FAULT_KIND"), "full") == 0;
}

static bool fails(long since) {
    if (since == 0 && signal_number() != 0) {
        raise(signal_number());
        return false;
    }
    if (since == 0 || (since > 0 && is_full())) {
        errno = is_full() ? ENOSPC : EIO;
        return true;
    }
    return false;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved. */
ssize_t write(int descriptor, const void *data, size_t size) {
    long since = count_call("write", descriptor, NULL);
    if (since == 0 && size > 1 && (is_full() || signal_number() == SIGKILL)) {
        ssize_t written = syscall(SYS_write, descriptor, data, size / 2);
        fails(since);
        return written;
    }
    return fails(since) ? -1 : syscall(SYS_write, descriptor, data, size);
}

ssize_t pwrite(int descriptor, const void *data, size_t size, off_t offset) {
    return fails(count_call("write", descriptor, NULL))
               ? -1
               : syscall(SYS_pwrite64, descriptor, data, size, offset);
}

/* No test cuts the power, so syncs are spared their wait for the disk. */
int fsync(int descriptor) {
    return fails(count_call("sync", descriptor, ".")) ? -1 : 0;
}

int fdatasync(int descriptor) {
    return fails(count_call("sync", descriptor, NULL)) ? -1 : 0;
}

int renameat(int from_folder, const char *from, int to_folder, const char *to) {
    return fails(count_call("rename", to_folder, to))
               ? -1
               : (int)syscall(SYS_renameat2, from_folder, from, to_folder, to, 0);
}

/* Removing needs no room, so it goes through unless the process is killed. */
int unlinkat(int folder, const char *name, int flags) {
    fails(count_call("remove", folder, name));
    return (int)syscall(SYS_unlinkat, folder, name, flags);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
