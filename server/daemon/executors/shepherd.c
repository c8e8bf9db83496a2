#include "server/daemon/executors/shepherd.h"

#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIGNALLED = 128 };

static _Noreturn void watch_over(pid_t mpirun, int grace_seconds) {
    sigset_t news;
    sigemptyset(&news);
    sigaddset(&news, SIGTERM);
    sigaddset(&news, SIGCHLD);
    const struct timespec second = {.tv_sec = 1};
    bool stopping = false;
    int status = 0;
    while (waitpid(mpirun, &status, WNOHANG) == 0) {
        if (stopping) {
            kill(mpirun, grace_seconds-- > 0 ? SIGUSR1 : SIGTERM);
        }
        stopping |= sigtimedwait(&news, NULL, stopping ? &second : NULL) == SIGTERM;
    }
    _exit(WIFEXITED(status) ? WEXITSTATUS(status) : SIGNALLED + WTERMSIG(status));
}

void shepherd_fork(int grace_seconds) {
    /* There is no exec here to close the daemon's sockets and locks. */
    closefrom(STDERR_FILENO + 1);
    prctl(PR_SET_NAME, "lwfr-shepherd");
    pid_t shepherd = getpid();
    pid_t mpirun = fork();
    if (mpirun > 0) {
        watch_over(mpirun, grace_seconds);
    }
    /* So killing the shepherd makes mpirun kill the ranks. */
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (mpirun < 0 || getppid() != shepherd) {
        _exit(EXIT_FAILURE);
    }
}
