/* A folder of compiled objects, which any number of processes and machines may use at once.
 *
 *   SOURCE-COMPILER.so        an entry: the object, then the SHA-256 of its source's digest and of
 * it SOURCE-COMPILER.lock      held by who compiles that entry, only so that others need not
 *   SOURCE-COMPILER.*.part    an entry that is being written, and gets its name by a rename
 *
 * An entry is believed only if its digest is right and no other user can write it or the folder. So
 * it needs no sync, and whatever else is found under its name is simply replaced. Entries are read
 * whole, and may be removed at any time. Files of other names are left alone. */
#ifndef LWFR_SOLVER_COMPILE_CACHE_H
#define LWFR_SOLVER_COMPILE_CACHE_H

#include <stdint.h>

#include "solver/compile/files.h"
#include "solver/status.h"

/* Digests in hexadecimal. They are apart so that a machine without a compiler can find entries. */
typedef struct {
    char source[41];   /* of the text, the embedded headers, the flags and the architecture */
    char compiler[13]; /* of its identity; empty for any */
} LwfrCacheKey;

/* `compiler` may be NULL. */
LwfrCacheKey lwfr_cache_key(const char *text, const char *flags, const char *compiler);

/* Makes the folder if need be, and gives its descriptor. Refuses one that others can write. */
LwfrStatus lwfr_cache_open(const char *path, int *cache, LwfrError *error);

/* Of several compilers' entries, it takes the one that was used last. */
bool lwfr_cache_read(int cache, const LwfrCacheKey *key, LwfrBytes *object);

/* Then removes the entries that were used least lately, until all fit in `max_bytes` or only this
 * one is left. A failure leaves its cause in errno. */
bool lwfr_cache_write(int cache, const LwfrCacheKey *key, LwfrBytes object, int64_t max_bytes);

/* False while another process holds the lock. Where there can be none, `*lock` is -1. */
bool lwfr_cache_try_lock(int cache, const LwfrCacheKey *key, int *lock);

void lwfr_cache_unlock(int cache, const LwfrCacheKey *key, int lock);

#endif
