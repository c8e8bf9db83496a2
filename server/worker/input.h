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

/* The same for the job that a run's folder holds. `formula` is as in LwfrReading. */
int input_load_stored(Input *input, const char *folder, const char *formula);

/* As input_load, for all ranks at once. Only rank 0 reads the job, as it alone has the standard
 * input. `resumed` is the folder of the run that is to go on, or NULL. */
int input_share(Input *input, const char *path, const char *resumed);

/* Shows `tell` each of the job's warnings, as a line that is safe for a terminal. */
typedef LwfrStatus InputTeller(void *context, const char *line, LwfrError *error);
LwfrStatus input_tell_warnings(const Input *input, InputTeller *tell, void *context,
                               LwfrError *error);

void input_free(Input *input);

/* Whether the open file holds this job, as it was read or filled in. */
bool input_matches(const Input *input, int descriptor);

#endif
