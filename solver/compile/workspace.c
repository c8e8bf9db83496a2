#include "solver/compile/workspace.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#include "solver/compile/embedded.h"
#include "solver/compile/files.h"

#define PREFIX "lwfr-compile-"

enum {
    OPEN_FOLDER = O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC,
    CREATE_FILE = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
    /* With less room, the compiler could fail where it would not in the next folder. */
    NEEDED_BYTES = 16 << 20,
    /* After which a workspace counts as abandoned even if no lock can tell. */
    ABANDONED_SECONDS = 24 * 60 * 60,
};

static void remove_tree(void *context, int parent, const char *name) {
    int folder = openat(parent, name, OPEN_FOLDER);
    if (folder >= 0) {
        lwfr_visit_entries(folder, remove_tree, context);
        close(folder);
    }
    unlinkat(parent, name, folder >= 0 ? AT_REMOVEDIR : 0);
}

/* The source is locked before it is written, so an empty one may be about to be locked. */
static bool is_abandoned(int folder) {
    struct stat status;
    if (fstat(folder, &status) != 0 || status.st_uid != geteuid()) {
        return false;
    }
    bool abandoned = time(NULL) - status.st_mtime > ABANDONED_SECONDS;
    int source = openat(folder, LWFR_WORKSPACE_SOURCE, O_WRONLY | O_NOFOLLOW | O_CLOEXEC);
    if (source >= 0) {
        abandoned |= fstat(source, &status) == 0 && status.st_size > 0 &&
                     flock(source, LOCK_EX | LOCK_NB) == 0;
        close(source);
    }
    return abandoned;
}

static void remove_if_abandoned(void *context, int parent, const char *name) {
    bool is_ours =
        strncmp(name, PREFIX, strlen(PREFIX)) == 0 && strlen(name) == strlen(PREFIX "XXXXXX");
    int folder = is_ours ? openat(parent, name, OPEN_FOLDER) : -1;
    if (folder < 0) {
        return;
    }
    if (is_abandoned(folder)) {
        remove_tree(context, parent, name);
    }
    close(folder);
}

static bool make_room(const char *place) {
    int folder = open(place, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        lwfr_visit_entries(folder, remove_if_abandoned, NULL);
        close(folder);
    }
    struct statvfs disk;
    if (statvfs(place, &disk) != 0) {
        return false;
    }
    errno = ENOSPC;
    /* A file system in memory may have no size at all. */
    return disk.f_blocks == 0 || disk.f_bavail * disk.f_frsize >= NEEDED_BYTES;
}

static bool write_header(int folder, const LwfrHeader *header) {
    lwfr_make_parents(folder, header->path);
    int file = openat(folder, header->path, CREATE_FILE, S_IRUSR | S_IWUSR);
    if (file < 0) {
        return false;
    }
    bool whole = lwfr_bytes_write(file, header->text, strlen(header->text));
    return close(file) == 0 && whole;
}

static bool fill(LwfrWorkspace *workspace, const char *text) {
    workspace->folder = open(workspace->path, OPEN_FOLDER);
    if (workspace->folder < 0 || !lwfr_is_private(workspace->folder)) {
        errno = EPERM;
        return false;
    }
    workspace->source =
        openat(workspace->folder, LWFR_WORKSPACE_SOURCE, CREATE_FILE, S_IRUSR | S_IWUSR);
    if (workspace->source < 0) {
        return false;
    }
    flock(workspace->source, LOCK_EX | LOCK_NB);
    bool whole = lwfr_bytes_write(workspace->source, text, strlen(text));
    for (const LwfrHeader *header = lwfr_embedded_headers; whole && header->path != NULL;
         header++) {
        whole = write_header(workspace->folder, header);
    }
    return whole;
}

/* Returns an errno, or 0. */
static int create_in(const char *place, const char *text, LwfrWorkspace *workspace) {
    *workspace = (LwfrWorkspace){.folder = -1, .source = -1};
    snprintf(workspace->path, sizeof workspace->path, "%s/" PREFIX "XXXXXX", place);
    if (!make_room(place) || mkdtemp(workspace->path) == NULL) {
        return errno;
    }
    if (fill(workspace, text)) {
        return 0;
    }
    int cause = errno;
    lwfr_workspace_remove(workspace);
    return cause;
}

LwfrStatus lwfr_workspace_create(const char *text, LwfrWorkspace *workspace, LwfrError *error) {
    int first_cause = 0;
    for (int i = 0; lwfr_temporary_folder(i) != NULL; i++) {
        int cause = create_in(lwfr_temporary_folder(i), text, workspace);
        if (cause == 0) {
            return LWFR_OK;
        }
        first_cause = i == 0 ? cause : first_cause;
    }
    return lwfr_fail(error, LWFR_STORAGE,
                     "cannot compile the kernel in %.200s: %s; set TMPDIR to a folder with %d MB "
                     "to spare",
                     lwfr_temporary_folder(0), strerror(first_cause), NEEDED_BYTES >> 20);
}

void lwfr_workspace_remove(LwfrWorkspace *workspace) {
    /* NFS cannot remove a file that is open. */
    if (workspace->source >= 0) {
        close(workspace->source);
    }
    if (workspace->folder >= 0) {
        if (lwfr_is_private(workspace->folder)) {
            lwfr_visit_entries(workspace->folder, remove_tree, NULL);
        }
        close(workspace->folder);
    }
    rmdir(workspace->path);
}
