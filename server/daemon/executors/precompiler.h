/* Runs `lwfr compile` on this machine for tasks whose workers will be elsewhere, and may have no
 * compiler there. A failure is only noted in the job's log, since the worker may yet do better.
 * Everything here is called on the loop. */
#ifndef LWFR_SERVER_DAEMON_EXECUTORS_PRECOMPILER_H
#define LWFR_SERVER_DAEMON_EXECUTORS_PRECOMPILER_H

#include "server/daemon/executors/executor.h"

typedef struct Precompiler Precompiler;

/* Tasks come out in their order, except that none waits for another's compiler. */
typedef void PrecompilerDone(void *context, Task *task);

Precompiler *precompiler_open(uv_loop_t *loop, const char *worker, PrecompilerDone *done,
                              void *context);

void precompiler_add(Precompiler *precompiler, Task *task);

/* Whether the task was here. It then never comes out. */
bool precompiler_drop(Precompiler *precompiler, const Task *task);

/* Every task has come out or was dropped. */
void precompiler_close(Precompiler *precompiler);

#endif
