/* Allocation that cannot fail. All that was accepted is on disk, so a daemon out of memory loses
 * nothing by ending, and its callers need no paths that are never tested. */
#ifndef LWFR_SERVER_DAEMON_BASE_MEMORY_H
#define LWFR_SERVER_DAEMON_BASE_MEMORY_H

#include <stddef.h>

/* Ends the program if `pointer`, which an allocation returned, is NULL. */
void *memory_require(void *pointer) __attribute__((returns_nonnull));

/* Filled with zeros. */
void *memory_allocate(size_t size) __attribute__((returns_nonnull));

/* A new string. */
char *memory_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

#endif
