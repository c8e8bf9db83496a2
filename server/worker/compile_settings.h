/* How kernels are compiled, as far as the environment says. */
#ifndef LWFR_SERVER_WORKER_COMPILE_SETTINGS_H
#define LWFR_SERVER_WORKER_COMPILE_SETTINGS_H

#include "solver/compile/compile.h"

/* Fails if LWFR_CACHE_SIZE or LWFR_COMPILE_SECONDS makes no sense. */
LwfrStatus compile_settings_apply(LwfrCompileObserver observer, const volatile sig_atomic_t *stop,
                                  LwfrError *error);

#endif
