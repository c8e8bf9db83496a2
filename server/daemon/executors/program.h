/* Other people's programs. All here waits, and so stays off the loop. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_PROGRAM_H
#define LWFR_SERVER_DAEMON_EXECUTORS_PROGRAM_H

#include <stdatomic.h>
#include <stdbool.h>

#include "server/daemon/base/words.h"
#include "solver/status.h"

/* The new path of a program on the PATH, or NULL. */
char *program_find(const char *name);

typedef struct {
    const Words *command, *environment;
    const char *input; /* or NULL */
    int patience_seconds;
    const atomic_bool *give_up; /* once another thread sets it, the program is killed */
} ProgramCall;

typedef struct {
    enum { PROGRAM_SUCCEEDED, PROGRAM_FAILED, PROGRAM_UNANSWERED } end;
    char *output;                      /* for the caller to free, however it ended */
    char complaint[LWFR_MESSAGE_SIZE]; /* on one line, unless it succeeded */
} ProgramResult;

ProgramResult program_run(ProgramCall call);

#endif
