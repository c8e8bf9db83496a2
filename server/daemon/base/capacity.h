/* What the system lets this process use. libuv 1.44 sees neither the memory limit of cgroup v2 nor
 * a CPU quota, and so would ignore a container's limits and systemd's MemoryMax= and CPUQuota=. */
#ifndef LWFR_SERVER_DAEMON_BASE_CAPACITY_H
#define LWFR_SERVER_DAEMON_BASE_CAPACITY_H

#include <stdint.h>

#include "solver/status.h"

/* In bytes. */
int64_t capacity_memory(void);

/* A quota that is not a whole number of cores is rounded up. */
int capacity_cores(void);

/* Raises the limit on open files for that many connections, or lowers their number to what the
 * limit allows. Fails if it is too low to serve at all. */
LwfrStatus capacity_claim_files(int64_t *connections, LwfrError *error);

#endif
