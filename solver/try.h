#ifndef LWFR_SOLVER_TRY_H
#define LWFR_SOLVER_TRY_H

#include "solver/status.h"

/* Returns the call's status if it failed. Only for functions that hold nothing to release. */
#define LWFR_TRY(call)                                                                             \
    do {                                                                                           \
        LwfrStatus tried = (call);                                                                 \
        if (tried != LWFR_OK) {                                                                    \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

#endif
