/* A child process under caps, which never outlives this one, and neither do its own children. */
#ifndef LWFR_SOLVER_COMPILE_PROCESS_H
#define LWFR_SOLVER_COMPILE_PROCESS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct {
    char *const *arguments; /* the first is the program's path */
    char *const *environment;
    int folder;           /* where it works */
    const char *output;   /* the new file there that takes all that it prints */
    int64_t memory_bytes; /* for each process, whatever this one has been limited to */
} LwfrProcessSpec;

typedef struct {
    pid_t pid;
    int lifeline; /* when it is closed, the child's process group is killed */
} LwfrProcess;

/* The exit status if the program could not be executed. */
enum { LWFR_CANNOT_EXECUTE = 127 };

/* Leaves the cause of a failure in errno. */
bool lwfr_process_start(const LwfrProcessSpec *spec, LwfrProcess *process);

bool lwfr_process_has_ended(const LwfrProcess *process);

/* Kills what is left of it, and returns its status as from wait. */
int lwfr_process_finish(LwfrProcess *process);

#endif
