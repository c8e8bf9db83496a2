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
#include "server/daemon/executors/orphan.h"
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

/* Either our child, or the orphan of an earlier daemon. */
typedef struct {
    Task *task;
    int last_signal; /* that it was meant to get, or 0 */
    uv_timer_t grace;

    pid_t pid; /* of a child */
    uv_signal_t some_child_ended;

    int pidfd; /* of an orphan, or -1; the search has it to itself */
    uv_work_t search;
    uv_poll_t orphan_ended;
} Worker;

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
    /* The ranks stay on this machine, also within a batch job, so they need neither ssh nor a fast
     * network. Open MPI 5 has no `plm isolated`, and refuses to keep its own traffic to `lo`. */
    words_add_split(command, "--mca ras ^slurm,tm,pbs,lsf,gridengine --mca plm ^slurm,tm,lsf");
    words_add_split(command, "--mca plm_rsh_agent /bin/false");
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
    Worker *worker = handle->data;
    if (worker->pidfd >= 0) {
        close(worker->pidfd);
    }
    free(worker);
}

static void on_watch_closed(uv_handle_t *handle) {
    Worker *worker = handle->data;
    uv_close((uv_handle_t *)&worker->grace, on_timer_closed);
}

/* `watch` is the handle that has waited for this, or NULL. */
static void end(Worker *worker, void *watch, TaskEnd how, const char *cause) {
    uv_timer_stop(&worker->grace);
    if (watch != NULL) {
        uv_close(watch, on_watch_closed);
    } else {
        uv_close((uv_handle_t *)&worker->grace, on_timer_closed);
    }
    worker->task->ended(worker->task, how, cause);
}

static Worker *create_worker(const Local *local, Task *task) {
    Worker *worker = memory_allocate(sizeof *worker);
    *worker = (Worker){.task = task,
                       .pidfd = -1,
                       .some_child_ended.data = worker,
                       .search.data = worker,
                       .orphan_ended.data = worker,
                       .grace.data = worker};
    task->handle = worker;
    uv_timer_init(local->loop, &worker->grace);
    return worker;
}

static void send_signal(Worker *worker, int number) {
    worker->last_signal = number;
    if (worker->pid > 0) {
        kill(worker->pid, number);
    } else if (uv_is_active((uv_handle_t *)&worker->orphan_ended)) {
        orphan_signal(worker->pidfd, number);
    }
}

static void on_some_child_ended(uv_signal_t *handle, int number) {
    (void)number;
    Worker *worker = handle->data;
    int status = 0;
    if (waitpid(worker->pid, &status, WNOHANG) != worker->pid) {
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
    end(worker, handle, TASK_EXITED, cause);
}

static void local_start(void *self, Task *task) {
    const Local *local = self;
    Worker *worker = create_worker(local, task);
    uv_signal_init(local->loop, &worker->some_child_ended);
    uv_signal_start(&worker->some_child_ended, on_some_child_ended, SIGCHLD);
    worker->pid = spawn(local, task);
    if (worker->pid < 0) {
        char cause[LWFR_MESSAGE_SIZE];
        snprintf(cause, sizeof cause, "the worker could not start: %s", strerror(-worker->pid));
        end(worker, &worker->some_child_ended, TASK_EXITED, cause);
    }
}

/* An orphan that had to be killed has crashed, as a child would have. */
static void on_orphan_ended(uv_poll_t *handle, int status, int events) {
    (void)status;
    (void)events;
    Worker *worker = handle->data;
    TaskEnd how = worker->last_signal == SIGKILL ? TASK_EXITED : TASK_INTERRUPTED;
    end(worker, handle, how, "the service stopped");
}

static void search_for_orphan(uv_work_t *work) {
    Worker *worker = work->data;
    worker->pidfd = orphan_find(worker->task->folder);
}

static void on_search_over(uv_work_t *work, int status) {
    (void)status;
    Worker *worker = work->data;
    if (worker->pidfd < 0 || uv_poll_init(work->loop, &worker->orphan_ended, worker->pidfd) != 0) {
        end(worker, NULL, TASK_INTERRUPTED, "the service stopped");
        return;
    }
    uv_poll_start(&worker->orphan_ended, UV_READABLE, on_orphan_ended);
    if (worker->last_signal != 0) {
        send_signal(worker, worker->last_signal);
    }
}

/* A killed daemon's worker is told to stop by the kernel. It may still be at that, or hang. */
static void local_adopt(void *self, Task *task) {
    const Local *local = self;
    Worker *worker = create_worker(local, task);
    uv_queue_work(local->loop, &worker->search, search_for_orphan, on_search_over);
}

static void on_grace_over(uv_timer_t *handle) {
    send_signal(handle->data, SIGKILL);
}

static void local_stop(void *self, Task *task) {
    (void)self;
    Worker *worker = task->handle;
    if (worker->last_signal == 0) {
        send_signal(worker, SIGTERM);
        uv_timer_start(&worker->grace, on_grace_over, (uint64_t)GRACE_SECONDS * 1000, 0);
    }
}

static void local_kill(void *self, Task *task) {
    (void)self;
    send_signal(task->handle, SIGKILL);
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
