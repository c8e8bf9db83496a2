/* The commands of lwfr. Each reports its own failures, and returns the exit status. */
#ifndef LWFR_SERVER_WORKER_COMMANDS_H
#define LWFR_SERVER_WORKER_COMMANDS_H

#include <stdbool.h>
#include <stdint.h>

#include "server/worker/complain.h"

typedef struct {
    const char *out;
    bool resume;
    int64_t max_memory, max_output; /* in bytes; 0 for no limit */
} RunOptions;

int command_run(const char *job_path, const RunOptions *options);
int command_check(const char *job_path);

/* `path` is a job, or a run's folder, whose log then tells what was done. */
int command_compile(const char *path);

/* Prints what api/frame_sample.h describes, for the daemon. */
int command_sample(const char *frame_path);

/* The words start with "frame". */
int command_frame(int count, char **words);

/* The words start with "compare". */
int command_compare(int count, char **words);

/* Lists the examples if `name` is NULL. */
int command_example(const char *name);

#endif
