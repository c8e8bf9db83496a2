/* What the daemon does for the kernels that its workers compile. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_KERNELS_H
#define LWFR_SERVER_DAEMON_EXECUTORS_KERNELS_H

#include <stdbool.h>

/* Sets LWFR_CACHE for the workers to inherit, so no other thread may run yet. Unless the operator
 * has set it, it is in the data folder, and for remote workers in the part that they share. */
void kernels_choose_cache(const char *data_folder, bool is_remote);

#endif
