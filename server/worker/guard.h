/* What watches over a run from outside its loop: signals, the heartbeat and the memory limit. */
#ifndef LWFR_SERVER_WORKER_GUARD_H
#define LWFR_SERVER_WORKER_GUARD_H

#include <signal.h>
#include <stdint.h>

#include "api/job.h"

/* Returns the flag that SIGTERM, SIGINT, SIGUSR1 and SIGHUP set from now on. */
const volatile sig_atomic_t *guard_catch_signals(void);

/* Touches the open file whenever this thread has computed for a while, so also in the middle of a
 * long step or a large frame. A descriptor of -1 ends that. */
void guard_beat_on(int descriptor);

/* Refuses a job whose ranks together are expected to need more, and makes allocations fail if this
 * one outgrows its share after all. */
LwfrStatus guard_limit_memory(const LwfrJob *job, int64_t bytes, LwfrError *error);

/* Refuses a job that this machine cannot hold, which the kernel would kill without a word. */
LwfrStatus guard_check_machine(const LwfrJob *job, LwfrError *error);

#endif
