/* Workers as child processes. uv_spawn cannot ask for a signal when the daemon dies, which is what
 * keeps a killed daemon from leaving strays, so this forks by itself. */
#include "server/daemon/executors/executor.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/executors/relay.h"
#include "server/daemon/jobs/folder.h"

enum { CANNOT_EXECUTE = 127 };

/* Enough to finish a step and write a large checkpoint. */
enum { GRACE_SECONDS = 30 };

typedef struct {
    uv_loop_t *loop;
    const char *worker;
    const Options *options;
} Local;

typedef struct {
    Task *task;
    pid_t pid;
    uv_signal_t some_child_ended;
    uv_timer_t grace;
} Child;

static void *local_open(uv_loop_t *loop, const Options *options, const char *worker,
                        LwfrError *error) {
    (void)error;
    Local *local = memory_allocate(sizeof *local);
    *local = (Local){.loop = loop, .worker = worker, .options = options};
    return local;
}

enum { WORKER_NICENESS = 10 };

static void redirect(int stream, const char *path, int flags) {
    int file = open(path, flags | O_CLOEXEC, 0666);
    if (file >= 0) {
        dup2(file, stream);
    }
}

/* Runs between fork and exec, where only async-signal-safe calls are allowed. */
static _Noreturn void become_worker(char *const *arguments, const char *errors, pid_t daemon,
                                    bool is_mpirun) {
    for (int number = 1; number < NSIG; number++) {
        signal(number, SIG_DFL);
    }
    /* In a group of its own, it is spared the Ctrl-C that is meant for the daemon. */
    setpgid(0, 0);
    /* With every core solving, requests still go first. */
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + WORKER_NICENESS);
    /* This fires when the forking thread ends, and that is the loop's. */
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() == daemon) {
        redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
        redirect(STDOUT_FILENO, "/dev/null", O_WRONLY);
        redirect(STDERR_FILENO, errors, O_WRONLY | O_CREAT | O_TRUNC);
        if (is_mpirun) {
            relay_fork(GRACE_SECONDS);
        }
        sigset_t none;
        sigemptyset(&none);
        sigprocmask(SIG_SETMASK, &none, NULL);
        execvp(arguments[0], arguments);
    }
    _exit(CANNOT_EXECUTE);
}

static void add_mpirun(Words *command, int ranks) {
    /* Each mpirun would bind its ranks to the same first cores, and a rank's threads to one. */
    words_add_split(command, "mpirun --allow-run-as-root --bind-to none");
    /* The ranks stay on this machine, so they need neither ssh nor a search for a network. */
    words_add_split(command, "--mca plm isolated --mca oob_tcp_if_include lo");
    words_add_split(command, "--mca pml ob1 --mca btl self,vader");
    /* The scheduler has counted the cores, and Open MPI would leave out hardware threads. */
    words_add_split(command, "--oversubscribe -n");
    words_add(command, "%d", ranks);
}

/* Returns the pid, or a negated errno. */
static pid_t spawn(const Local *local, const Task *task) {
    int ranks = task->needs.ranks;
    char *errors = memory_format("%s/" FOLDER_STDERR_FILE, task->folder);
    Words command = {0};
    if (ranks > 1) {
        add_mpirun(&command, ranks);
    }
    executor_add_worker(&command, local->worker, local->options, task->folder, ranks);
    pid_t daemon = getpid();

    /* A signal that reached the child early would run the daemon's handlers there. */
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    pid_t pid = fork();
    if (pid == 0) {
        become_worker(command.list, errors, daemon, ranks > 1);
    }
    pid = pid < 0 ? -errno : pid;
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    words_clear(&command);
    free(errors);
    return pid;
}

static void on_timer_closed(uv_handle_t *handle) {
    free(handle->data);
}

static void on_signal_closed(uv_handle_t *handle) {
    Child *child = handle->data;
    uv_close((uv_handle_t *)&child->grace, on_timer_closed);
}

static void end(Child *child, const char *cause) {
    uv_timer_stop(&child->grace);
    uv_close((uv_handle_t *)&child->some_child_ended, on_signal_closed);
    child->task->ended(child->task, TASK_EXITED, cause);
}

static void on_some_child_ended(uv_signal_t *handle, int number) {
    (void)number;
    Child *child = handle->data;
    int status = 0;
    if (waitpid(child->pid, &status, WNOHANG) != child->pid) {
        return;
    }
    char cause[LWFR_MESSAGE_SIZE];
    if (WIFSIGNALED(status)) {
        snprintf(cause, sizeof cause, "the worker was ended by signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    } else if (WEXITSTATUS(status) == CANNOT_EXECUTE) {
        snprintf(cause, sizeof cause, "the worker could not be executed");
    } else {
        snprintf(cause, sizeof cause, "the worker exited with status %d", WEXITSTATUS(status));
    }
    end(child, cause);
}

static void local_start(void *self, Task *task) {
    const Local *local = self;
    Child *child = memory_allocate(sizeof *child);
    *child = (Child){.task = task, .some_child_ended.data = child, .grace.data = child};
    task->handle = child;
    uv_timer_init(local->loop, &child->grace);
    uv_signal_init(local->loop, &child->some_child_ended);
    uv_signal_start(&child->some_child_ended, on_some_child_ended, SIGCHLD);
    child->pid = spawn(local, task);
    if (child->pid < 0) {
        char cause[LWFR_MESSAGE_SIZE];
        snprintf(cause, sizeof cause, "the worker could not start: %s", strerror(-child->pid));
        end(child, cause);
    }
}

static void local_adopt(void *self, Task *task) {
    (void)self;
    task->ended(task, TASK_INTERRUPTED, "the service stopped");
}

static void on_grace_over(uv_timer_t *handle) {
    const Child *child = handle->data;
    kill(child->pid, SIGKILL);
}

static void local_stop(void *self, Task *task) {
    (void)self;
    Child *child = task->handle;
    if (!uv_is_active((uv_handle_t *)&child->grace)) {
        kill(child->pid, SIGTERM);
        uv_timer_start(&child->grace, on_grace_over, (uint64_t)GRACE_SECONDS * 1000, 0);
    }
}

static void local_kill(void *self, Task *task) {
    (void)self;
    const Child *child = task->handle;
    kill(child->pid, SIGKILL);
}

const ExecutorType executor_local = {
    .name = "local",
    .rank_launcher = "mpirun",
    .open = local_open,
    .start = local_start,
    .adopt = local_adopt,
    .stop = local_stop,
    .kill = local_kill,
    .close = free,
};
