/* What the build puts into the program, so that it can compile with the source tree gone. */
#ifndef LWFR_SOLVER_COMPILE_EMBEDDED_H
#define LWFR_SOLVER_COMPILE_EMBEDDED_H

#include "solver/simd.h"

typedef struct {
    const char *path; /* such as "solver/vector.h" */
    const char *text;
} LwfrHeader;

/* It ends with an entry whose path is NULL. */
extern const LwfrHeader lwfr_embedded_headers[];

/* Those of solver.mk, apart by spaces. NULL for a set that this architecture lacks. */
extern const char *const lwfr_embedded_simd_flags[LWFR_SIMD_COUNT];

#endif
