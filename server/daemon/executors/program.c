#include "server/daemon/executors/program.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#include <uv.h>

#include "server/daemon/base/memory.h"

enum { STREAMS = 3, PAUSE_MILLISECONDS = 10 };

char *program_find(const char *name) {
    const char *rest = getenv("PATH");
    while (rest != NULL && *rest != '\0') {
        int size = (int)strcspn(rest, ":");
        char *path = memory_format("%.*s/%s", size, rest, name);
        if (size > 0 && access(path, X_OK) == 0) {
            return path;
        }
        free(path);
        rest += size + (rest[size] == ':');
    }
    return NULL;
}

/* Returns an errno. The streams are files in memory, which never fill up as a pipe would. */
static int spawn(const ProgramCall *call, int streams[STREAMS], pid_t *pid) {
    for (int i = 0; i < STREAMS; i++) {
        streams[i] = memfd_create("stream", MFD_CLOEXEC);
        if (streams[i] < 0) {
            return errno;
        }
    }
    if (call->input != NULL &&
        pwrite(streams[STDIN_FILENO], call->input, strlen(call->input), 0) < 0) {
        return errno;
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < STREAMS; i++) {
        posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    }
    /* In a group of its own, it is spared the Ctrl-C that is meant for the daemon. */
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    char **words = call->command->list;
    int code = posix_spawnp(pid, words[0], &actions, &attributes, words, call->environment->list);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

static int await(const ProgramCall *call, pid_t pid) {
    uint64_t deadline = uv_hrtime() + (uint64_t)call->patience_seconds * 1000000000;
    int status = 0;
    while (waitpid(pid, &status, WNOHANG) == 0) {
        if (*call->give_up || uv_hrtime() > deadline) {
            kill(-pid, SIGKILL);
        }
        uv_sleep(PAUSE_MILLISECONDS);
    }
    return status;
}

static char *read_stream(int stream) {
    off_t size = stream >= 0 ? lseek(stream, 0, SEEK_END) : 0;
    char *text = memory_allocate((size_t)size + 1);
    if (size > 0 && pread(stream, text, (size_t)size, 0) != size) {
        *text = '\0';
    }
    return text;
}

/* Keeps the end, which has the conclusion. */
static void take_complaint(ProgramResult *result, int stream) {
    char *text = read_stream(stream);
    size_t size = strlen(text);
    while (size > 0 && text[size - 1] == '\n') {
        text[--size] = '\0';
    }
    for (char *at = strchr(text, '\n'); at != NULL; at = strchr(at, '\n')) {
        *at = ' ';
    }
    size_t most = sizeof result->complaint / 2;
    if (size > 0) {
        snprintf(result->complaint, sizeof result->complaint, "%s",
                 text + (size > most ? size - most : 0));
    }
    free(text);
}

ProgramResult program_run(ProgramCall call) {
    const char *name = call.command->list[0];
    ProgramResult result = {.end = PROGRAM_UNANSWERED};
    int streams[STREAMS] = {-1, -1, -1};
    pid_t pid = 0;
    int code = spawn(&call, streams, &pid);
    int status = code == 0 ? await(&call, pid) : 0;
    if (code != 0) {
        snprintf(result.complaint, sizeof result.complaint, "%s could not start: %s", name,
                 strerror(code));
    } else if (!WIFEXITED(status)) {
        snprintf(result.complaint, sizeof result.complaint, "%s gave no answer", name);
    } else if (WEXITSTATUS(status) != 0) {
        result.end = PROGRAM_FAILED;
        snprintf(result.complaint, sizeof result.complaint, "%s exited with status %d", name,
                 WEXITSTATUS(status));
        take_complaint(&result, streams[STDERR_FILENO]);
    } else {
        result.end = PROGRAM_SUCCEEDED;
    }
    result.output = read_stream(streams[STDOUT_FILENO]);
    for (int i = 0; i < STREAMS && streams[i] >= 0; i++) {
        close(streams[i]);
    }
    return result;
}
