/* A run's folder. Every write to it passes through here, and fails as LWFR_STORAGE.
 *
 * A file either grows by appending, or is written whole:
 *
 *   .NAME.part --lwfr_folder_stage--> waiting --lwfr_folder_commit: sync, rename--> NAME
 *
 * So a final name always stands for a whole file, also after a power cut. Files wait for each other
 * because syncing many together costs little more than syncing one. */
#ifndef LWFR_SOLVER_OUTPUT_FOLDER_H
#define LWFR_SOLVER_OUTPUT_FOLDER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "solver/status.h"

/* The files that may wait for one commit. */
enum { LWFR_MAX_STAGED = 128 };

typedef struct LwfrFolder LwfrFolder;
typedef struct LwfrFile LwfrFile;

/* Makes the folder and its parents as needed, and locks it until it is closed. One that another
 * process holds is refused as LWFR_INVALID_INPUT. `path` must outlive the folder. */
LwfrStatus lwfr_folder_open(const char *path, LwfrFolder **folder, LwfrError *error);

/* Removes the files that still wait. */
void lwfr_folder_close(LwfrFolder *folder);

/* For reading with openat. */
int lwfr_folder_descriptor(const LwfrFolder *folder);

/* The size of a file, or -1 if there is none. */
int64_t lwfr_folder_size(const LwfrFolder *folder, const char *name);

/* Removes a file, if it is there. */
LwfrStatus lwfr_folder_remove(LwfrFolder *folder, const char *name, LwfrError *error);

/* Removes the hidden files that a killed process was writing. */
void lwfr_folder_sweep(LwfrFolder *folder);

typedef LwfrStatus LwfrWriter(LwfrFile *file, const void *content, LwfrError *error);

/* Has `writer` fill a new file. Nothing is left of it after a failure. */
LwfrStatus lwfr_folder_stage(LwfrFolder *folder, const char *name, LwfrWriter *writer,
                             const void *content, LwfrError *error);

/* Gives the waiting files their names, in order. None waits afterwards, whatever the outcome. */
LwfrStatus lwfr_folder_commit(LwfrFolder *folder, LwfrError *error);

/* Makes the names given so far survive a power cut. */
LwfrStatus lwfr_folder_sync(LwfrFolder *folder, LwfrError *error);

/* Opens a file that grows. The caller closes it, before the folder. */
LwfrStatus lwfr_folder_append(LwfrFolder *folder, const char *name, LwfrFile **file,
                              LwfrError *error);

/* Locks a growing file until it is closed, refusing as lwfr_folder_open does. NFS keeps a folder's
 * lock to one machine, but shows this one to all. */
LwfrStatus lwfr_file_lock(LwfrFile *file, LwfrError *error);

/* Drops the unfinished line that a kill or a power cut can leave at the end of a growing file. */
LwfrStatus lwfr_file_mend(LwfrFile *file, LwfrError *error);

/* Shows `visit` each line that has been flushed, without its newline. */
typedef void LwfrLineVisitor(void *context, const char *line);
LwfrStatus lwfr_file_visit_lines(const LwfrFile *file, LwfrLineVisitor *visit, void *context,
                                 LwfrError *error);

/* Buffers the bytes. A flush that fails is undone, so a file that is written in whole lines never
 * keeps part of one. */
LwfrStatus lwfr_file_write(LwfrFile *file, const char *data, size_t size, LwfrError *error);
LwfrStatus lwfr_file_flush(LwfrFile *file, LwfrError *error);
LwfrStatus lwfr_file_sync(LwfrFile *file, LwfrError *error);

/* Writes a few lines at most, formatted as by printf. */
__attribute__((format(printf, 3, 4))) LwfrStatus lwfr_file_print(LwfrFile *file, LwfrError *error,
                                                                 const char *format, ...);

/* The bytes that the two ways of writing above have taken since the file was opened. */
size_t lwfr_file_written(const LwfrFile *file);

/* The size that it has once it is flushed. */
int64_t lwfr_file_size(const LwfrFile *file);

/* Writes at a place in a staged file, beyond all that is written in sequence. */
LwfrStatus lwfr_file_write_at(LwfrFile *file, size_t offset, const void *data, size_t size,
                              LwfrError *error);

/* Drops what was not flushed. */
void lwfr_file_close(LwfrFile *file);

/* For a library that opens the file itself: a plain path, whatever the folder is called, and the
 * way to report that library's failures. */
const char *lwfr_file_path(const LwfrFile *file);
LwfrStatus lwfr_file_fail(const LwfrFile *file, const char *cause, LwfrError *error);

/* It is open for reading too. */
int lwfr_file_descriptor(const LwfrFile *file);

/* Reads exactly `size` bytes, or leaves the cause in errno. */
bool lwfr_read_at(int descriptor, int64_t offset, void *data, size_t size);

#endif
