/* The data folder, and in it the folder of each job that has started. All but the paths wait for
 * the disk, and so stay off the loop. */
#ifndef LWFR_SERVER_DAEMON_JOBS_FOLDER_H
#define LWFR_SERVER_DAEMON_JOBS_FOLDER_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "solver/output/folder.h"

#define FOLDER_JOB_FILE "job.json"
#define FOLDER_LOG_FILE "log.txt"
/* Where an executor sends the worker's standard error: it may explain a crash. */
#define FOLDER_STDERR_FILE ".stderr"

/* Starts as {0}. */
typedef struct {
    char *path; /* absolute */
    char *jobs; /* the folder of the jobs' folders, which may be on another file system */
    LwfrFolder *lock;
} DataFolder;

/* Creates the folder if need be, and keeps other daemons out. Close it after a failure too. */
LwfrStatus folder_open_data(DataFolder *data, const char *path, LwfrError *error);
void folder_close_data(DataFolder *data);

/* The room on a folder's file system, or -1 with errno set. */
int64_t folder_free_bytes(const char *folder);

/* The greatest id that has a folder, or 0. */
int64_t folder_greatest_id(const DataFolder *data);

/* A new string. */
char *folder_path(const DataFolder *data, int64_t job);

/* Whether a worker holds the folder's lock. */
bool folder_is_locked(const char *folder);

/* Makes the folder and writes its job.json. Changes nothing, and sets `locked`, if it is in use. */
LwfrStatus folder_prepare(const char *folder, const char *spec, bool *locked, LwfrError *error);

/* Fails if a small file cannot be written there, as on a full disk. */
LwfrStatus folder_probe(const char *folder, LwfrError *error);

/* With all that it holds, and without following links. It need not exist. */
LwfrStatus folder_remove(const DataFolder *data, int64_t job, LwfrError *error);

/* The same in two steps, so that many removals share one wait for the disk. */
LwfrStatus folder_remove_unsynced(const DataFolder *data, int64_t job, LwfrError *error);
LwfrStatus folder_sync_removals(const DataFolder *data, LwfrError *error);

/* Opens a regular file for reading and gives its size, or returns -1 with errno set. */
int folder_open_file(const char *folder, const char *name, int64_t *size);

/* The last `most` bytes of a file as a new string, or NULL. */
char *folder_read_end(const char *folder, const char *name, int64_t most);

/* Whether users may see a file of this name, which an unfinished file does not have. Such a name
 * needs no escaping in a URL or a header, and cannot lead out of its folder. */
bool folder_name_is_public(const char *name);

/* Whether the folder is gone, or has no public file left. False if that cannot be told. */
bool folder_has_vanished(const char *folder);

/* A new array of {name, size} for the public files, by name; NULL with errno set on failure. */
json_t *folder_list(const char *folder);

#endif
