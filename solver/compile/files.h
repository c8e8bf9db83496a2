/* Whole files in memory, and folders that only this user can write. */
#ifndef LWFR_SOLVER_COMPILE_FILES_H
#define LWFR_SOLVER_COMPILE_FILES_H

#include <stdbool.h>
#include <stddef.h>

/* Its holder frees `data`. */
typedef struct {
    char *data;
    size_t size;
} LwfrBytes;

/* Those that can fail leave the cause in errno. */

/* Reads a regular file that no other user can write, and follows no link to it. */
bool lwfr_bytes_read(int folder, const char *name, LwfrBytes *bytes);

bool lwfr_bytes_write(int descriptor, const void *data, size_t size);

/* Whether the open file belongs to this user or to root, and nobody else may write it. */
bool lwfr_is_private(int descriptor);

/* Makes the folders that lead to `path`, for this user alone. Returns the errno of the first that
 * could not be made, or 0. */
int lwfr_make_parents(int folder, const char *path);

/* Shows `visit` each name in the folder but "." and "..". It may remove the entry. */
typedef void LwfrEntryVisitor(void *context, int folder, const char *name);
void lwfr_visit_entries(int folder, LwfrEntryVisitor *visit, void *context);

/* The folders for temporary files, best first. NULL after the last. */
const char *lwfr_temporary_folder(int index);

#endif
