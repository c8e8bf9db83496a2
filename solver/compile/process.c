#include "solver/compile/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* A compiler is several processes, and PR_SET_PDEATHSIG would reach only the first. But the kernel
 * signals a whole group on behalf of a pipe, also when its last writer is gone. */
static void hold_lifeline(int descriptor) {
    /* The copy stays open across exec, and is clear of the standard streams. */
    int held = fcntl(descriptor, F_DUPFD, STDERR_FILENO + 1);
    fcntl(held, F_SETOWN, -getpid());
    fcntl(held, F_SETSIG, SIGKILL);
    fcntl(held, F_SETFL, O_ASYNC);
}

static void set_limit(int resource, rlim_t value) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0) {
        limit.rlim_cur = MIN(limit.rlim_max, value);
        setrlimit(resource, &limit);
    }
}

static bool redirect(int stream, const char *path, int flags) {
    /* NOLINTNEXTLINE(android-cloexec-open): it may get the stream's own number. */
    int file = open(path, flags, S_IRUSR | S_IWUSR);
    return file >= 0 && dup2(file, stream) >= 0;
}

/* Runs in the parent's memory until exec, so it makes nothing but system calls. */
static _Noreturn void become(const LwfrProcessSpec *spec, int lifeline) {
    setpgid(0, 0);
    hold_lifeline(lifeline);
    umask(S_IRWXG | S_IRWXO);
    set_limit(RLIMIT_DATA, (rlim_t)spec->memory_bytes);
    set_limit(RLIMIT_CORE, 0);
    /* Slurm sends these to every process of a job. The parent decides what they mean, and would
     * otherwise take them for the child's failure. */
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGTERM);
    sigaddset(&stops, SIGUSR1);
    sigprocmask(SIG_SETMASK, &stops, NULL);
    if (fchdir(spec->folder) == 0 && redirect(STDIN_FILENO, "/dev/null", O_RDONLY) &&
        redirect(STDOUT_FILENO, spec->output, O_WRONLY | O_CREAT | O_EXCL) &&
        dup2(STDOUT_FILENO, STDERR_FILENO) >= 0) {
        execve(spec->arguments[0], spec->arguments, spec->environment);
    }
    _exit(LWFR_CANNOT_EXECUTE);
}

/* fork may be refused to a process that holds a large mesh, and upsets memory that MPI has pinned.
 * posix_spawn cannot set limits. */
static pid_t spawn(const LwfrProcessSpec *spec, int lifeline) {
    pid_t pid = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */
    if (pid == 0) {
        become(spec, lifeline); /* NOLINT(clang-analyzer-unix.Vfork) */
    }
    return pid;
}

bool lwfr_process_start(const LwfrProcessSpec *spec, LwfrProcess *process) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return false;
    }
    /* If whoever started us ignores it, no child can be waited for. */
    struct sigaction on_child;
    if (sigaction(SIGCHLD, NULL, &on_child) == 0 && on_child.sa_handler == SIG_IGN) {
        signal(SIGCHLD, SIG_DFL);
    }
    *process = (LwfrProcess){.pid = spawn(spec, ends[0]), .lifeline = ends[1]};
    int cause = errno;
    close(ends[0]);
    if (process->pid < 0) {
        close(ends[1]);
    }
    errno = cause;
    return process->pid > 0;
}

/* It is not reaped yet, so that its group's number cannot pass to another. */
bool lwfr_process_has_ended(const LwfrProcess *process) {
    siginfo_t news = {0};
    return waitid(P_PID, (id_t)process->pid, &news, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           news.si_pid != 0;
}

int lwfr_process_finish(LwfrProcess *process) {
    kill(-process->pid, SIGKILL);
    close(process->lifeline);
    int status = W_EXITCODE(LWFR_CANNOT_EXECUTE, 0);
    while (waitpid(process->pid, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}
