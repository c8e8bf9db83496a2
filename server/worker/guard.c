#include "server/worker/guard.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/sysinfo.h>
#include <time.h>

#include "api/size.h"
#include "solver/parallel/ranks.h"
#include "solver/step/parallel.h"

/* Of processor time, so that beats stay under a second apart on a tenth of a core. */
enum { BEAT_NANOSECONDS = 50 * 1000 * 1000 };

/* For the buffers of files and of netCDF, which do not grow with the mesh. */
enum { SPARE_BYTES = 32 << 20 };

static volatile sig_atomic_t stop_asked;
static volatile sig_atomic_t beating = -1;

static void on_stop(int number) {
    (void)number;
    stop_asked = 1;
}

static void on_beat(int number) {
    (void)number;
    int before = errno;
    if (beating >= 0) {
        futimens(beating, NULL);
    }
    errno = before;
}

static void handle(int number, void (*handler)(int), int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | flags};
    sigaction(number, &action, NULL);
}

const volatile sig_atomic_t *guard_catch_signals(void) {
    handle(SIGTERM, on_stop, 0);
    handle(SIGUSR1, on_stop, 0);
    /* A second Ctrl-C ends the process at once. */
    handle(SIGINT, on_stop, SA_RESETHAND);
    /* Under nohup the run is meant to outlive its terminal. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) {
        handle(SIGHUP, on_stop, 0);
    }
    /* Whoever read our messages may be gone, and the checkpoint still has to be written. */
    signal(SIGPIPE, SIG_IGN);
    return &stop_asked;
}

void guard_beat_on(int descriptor) {
    beating = descriptor;
    if (descriptor < 0) {
        return;
    }
    handle(SIGRTMIN, on_beat, 0);
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN};
    struct itimerspec period = {{0, BEAT_NANOSECONDS}, {0, BEAT_NANOSECONDS}};
    timer_t timer = NULL;
    /* A timer on the process's clock would make that clock coarse, and the summary reads it. */
    if (timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &timer) == 0) {
        timer_settime(timer, 0, &period, NULL);
    }
}

/* What counts towards RLIMIT_DATA so far: the libraries' data, and the job. */
static rlim_t data_bytes(void) {
    static const char key[] = "VmData:";
    FILE *status = fopen("/proc/self/status", "re");
    if (status == NULL) {
        return 0;
    }
    rlim_t kibibytes = 0;
    for (char line[256]; fgets(line, sizeof line, status) != NULL;) {
        if (strncmp(line, key, strlen(key)) == 0) {
            kibibytes = strtoull(line + strlen(key), NULL, 10);
        }
    }
    fclose(status);
    return kibibytes << 10;
}

LwfrStatus guard_check_machine(const LwfrJob *job, LwfrError *error) {
    struct sysinfo machine;
    double needed =
        lwfr_problem_rank_memory(&job->problem, job->threads, lwfr_ranks.rank, lwfr_ranks.count);
    double room = sysinfo(&machine) == 0
                      ? ((double)machine.totalram + (double)machine.totalswap) * machine.mem_unit
                      : needed;
    if (needed <= room) {
        return LWFR_OK;
    }
    return lwfr_fail(error, LWFR_OUT_OF_MEMORY,
                     "the job needs about %s of memory here, and this machine has %s; use fewer "
                     "cells, a lower degree, or ranks on more machines",
                     lwfr_size_format(needed).text, lwfr_size_format(room).text);
}

LwfrStatus guard_limit_memory(const LwfrJob *job, int64_t bytes, LwfrError *error) {
    double needed = lwfr_problem_memory(&job->problem, job->threads, lwfr_ranks.count);
    if (needed > (double)bytes) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY,
                         "the job needs about %s of memory, and the limit is %s (--max-memory); "
                         "use fewer cells or a lower degree",
                         lwfr_size_format(needed).text, lwfr_size_format((double)bytes).text);
    }
    double own =
        lwfr_problem_rank_memory(&job->problem, job->threads, lwfr_ranks.rank, lwfr_ranks.count);
    rlim_t allowed = data_bytes() + (rlim_t)(own / needed * (double)bytes) + SPARE_BYTES;
#ifdef __SANITIZE_ADDRESS__
    /* ASan holds on to freed memory, and aborts when it is refused more. */
    allowed += (rlim_t)1 << 30;
#endif
    struct rlimit limit;
    if (getrlimit(RLIMIT_DATA, &limit) == 0) {
        limit.rlim_cur = MIN(limit.rlim_cur, allowed);
        setrlimit(RLIMIT_DATA, &limit);
    }
    return LWFR_OK;
}
