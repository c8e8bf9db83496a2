/* The data folder, and in it the folder of each job that has started. All but the paths wait for
 * the disk, and so stay off the loop. */
#ifndef LWFR_SERVER_DAEMON_JOBS_FOLDER_H
#define LWFR_SERVER_DAEMON_JOBS_FOLDER_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "solver/status.h"

#define FOLDER_JOB_FILE "job.json"
#define FOLDER_LOG_FILE "log.txt"
#define FOLDER_SUMMARY_FILE "summary.json"
/* Where an executor sends the worker's standard error: it may explain a crash. */
#define FOLDER_STDERR_FILE ".stderr"

/* Creates the data folder if need be, and locks it for as long as this process lives. Returns its
 * new absolute path, or NULL. */
char *folder_claim_data(const char *path, LwfrError *error);

/* The greatest id that has a folder, or 0. */
int64_t folder_greatest_id(const char *data);

/* A new string. */
char *folder_path(const char *data, int64_t job);

/* Whether a worker holds the folder's lock. */
bool folder_is_locked(const char *folder);

/* Leaves a folder that holds only job.json. Changes nothing, and sets `locked`, if it is in use. */
LwfrStatus folder_prepare(const char *folder, const char *spec, bool *locked, LwfrError *error);

/* Opens a regular file for reading and gives its size, or returns -1 with errno set. */
int folder_open_file(const char *folder, const char *name, int64_t *size);

/* The last `most` bytes of a file as a new string, or NULL. */
char *folder_read_end(const char *folder, const char *name, int64_t most);

/* Whether users may see a file of this name. Such a name needs no escaping in a URL or a header,
 * and cannot lead out of its folder. */
bool folder_name_is_public(const char *name);

/* A new array of {name, size} for the public files, by name; NULL with errno set on failure. */
json_t *folder_list(const char *folder);

#endif
