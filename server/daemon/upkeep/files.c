#include "server/daemon/upkeep/files.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/folder.h"

enum { PIECE_BYTES = 16 << 20, OPEN_FOLDERS = 8 };

static volatile sig_atomic_t interrupted;

static void on_signal(int number) {
    interrupted = number;
}

void files_catch_signals(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        /* What nohup has turned off stays off. */
        if (signal(numbers[i], on_signal) == SIG_IGN) {
            signal(numbers[i], SIG_IGN);
        }
    }
    signal(SIGXFSZ, SIG_IGN);
}

LwfrStatus files_fail(LwfrError *error, const char *action, const char *path) {
    return lwfr_fail(error, LWFR_STORAGE, "cannot %s %s: %s", action, path, strerror(errno));
}

/* Leaves the cause in errno. A log gets shorter when its unfinished last line is dropped. */
static bool pour(int source, int target) {
    struct stat status;
    if (fstat(source, &status) != 0) {
        return false;
    }
    off_t offset = 0;
    ssize_t count = 1;
    while (count > 0 && offset < status.st_size) {
        if (interrupted) {
            errno = ECANCELED;
            return false;
        }
        count =
            sendfile(target, source, &offset, (size_t)MIN(status.st_size - offset, PIECE_BYTES));
    }
    /* Not every file system keeps times, and the copy is good without them. */
    return count >= 0 &&
           (futimens(target, (struct timespec[]){status.st_atim, status.st_mtim}) == 0 ||
            errno == EPERM);
}

LwfrStatus files_copy(const char *from, const char *to, const char *name, LwfrError *error) {
    int64_t size = 0;
    int source = folder_open_file(from, name, &size);
    if (source < 0 && errno == ENOENT) {
        return LWFR_OK;
    }
    char *path = memory_format("%s/%s", to, name);
    int target = source >= 0 ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : -1;
    bool copied = target >= 0 && pour(source, target);
    /* A network file system may report a failed write only now. */
    copied = target >= 0 && close(target) == 0 && copied;
    LwfrStatus status = copied ? LWFR_OK
                               : lwfr_fail(error, LWFR_STORAGE, "cannot copy %s/%s to %s: %s", from,
                                           name, to, strerror(errno));
    if (source >= 0) {
        close(source);
    }
    free(path);
    return status;
}

bool files_exist(const char *folder, const char *name) {
    char *path = memory_format("%s/%s", folder, name);
    bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

void files_remove(const char *path) {
    nftw(path, remove_one, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

/* One sync for all is far quicker than one for each of many small files. */
LwfrStatus files_sync(const char *folder, LwfrError *error) {
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) {
        return files_fail(error, "open", folder);
    }
    LwfrStatus status = syncfs(descriptor) == 0 ? LWFR_OK : files_fail(error, "sync", folder);
    close(descriptor);
    return status;
}
