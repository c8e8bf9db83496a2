/* The job that the command line names. */
#ifndef LWFR_SERVER_WORKER_INPUT_H
#define LWFR_SERVER_WORKER_INPUT_H

#include "api/job.h"

typedef struct {
    char *bytes; /* as read */
    size_t size;
    LwfrJob *job;
    char *filled; /* its text with all defaults filled in */
} Input;

/* Reads a file, or standard input for "-". Prints all mistakes, and returns the exit status. The
 * caller frees `input` either way. */
int input_load(Input *input, const char *path);

/* The same for all ranks at once. Only rank 0 reads, as it alone has the standard input. */
int input_share(Input *input, const char *path);

void input_free(Input *input);

/* Whether the open file holds this job, as it was read or filled in. */
bool input_matches(const Input *input, int descriptor);

#endif
