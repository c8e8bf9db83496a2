#include "server/daemon/executors/relay.h"

#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIGNALLED = 128 };

static _Noreturn void relay_signals(pid_t mpirun, int grace_seconds) {
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGTERM);
    sigaddset(&awaited, SIGCHLD);
    const struct timespec second = {.tv_sec = 1};
    bool stopping = false;
    int status = 0;
    while (waitpid(mpirun, &status, WNOHANG) == 0) {
        if (stopping) {
            kill(mpirun, grace_seconds-- > 0 ? SIGUSR1 : SIGTERM);
        }
        stopping |= sigtimedwait(&awaited, NULL, stopping ? &second : NULL) == SIGTERM;
    }
    _exit(WIFEXITED(status) ? WEXITSTATUS(status) : SIGNALLED + WTERMSIG(status));
}

void relay_fork(int grace_seconds) {
    /* There is no exec here to close the daemon's sockets and locks. */
    closefrom(STDERR_FILENO + 1);
    prctl(PR_SET_NAME, "lwfr-relay");
    pid_t relay = getpid();
    pid_t mpirun = fork();
    if (mpirun > 0) {
        relay_signals(mpirun, grace_seconds);
    }
    /* So killing the relay makes mpirun kill the ranks. */
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (mpirun < 0 || getppid() != relay) {
        _exit(EXIT_FAILURE);
    }
}
