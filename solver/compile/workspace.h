/* A temporary folder for one run of the compiler, which holds the text and the embedded headers.
 * It is used through its descriptor alone, so it does not matter who can write the folders above.
 * One that a killed process left is removed when the next is made. */
#ifndef LWFR_SOLVER_COMPILE_WORKSPACE_H
#define LWFR_SOLVER_COMPILE_WORKSPACE_H

#include <limits.h>

#include "solver/status.h"

#define LWFR_WORKSPACE_SOURCE "kernel.c"

typedef struct {
    int folder;
    int source; /* locked, which tells that the workspace is in use */
    char path[PATH_MAX];
} LwfrWorkspace;

/* Leaves nothing behind if it fails. */
LwfrStatus lwfr_workspace_create(const char *text, LwfrWorkspace *workspace, LwfrError *error);

void lwfr_workspace_remove(LwfrWorkspace *workspace);

#endif
