/* The worker's side of compiling kernels: the settings in the environment, and lwfr compile. */
#ifndef LWFR_SERVER_WORKER_COMPILING_H
#define LWFR_SERVER_WORKER_COMPILING_H

#include "solver/compile/compile.h"

/* Fails if LWFR_CACHE_SIZE or LWFR_COMPILE_SECONDS makes no sense. */
LwfrStatus compiling_configure(LwfrCompileObserver observer, const volatile sig_atomic_t *stop,
                               LwfrError *error);

#endif
