/* Files compiled into the programs. The Makefile's `embed` makes a table of them. */
#ifndef LWFR_API_ASSET_H
#define LWFR_API_ASSET_H

#include <stddef.h>
#include <string.h>

/* A table is sorted by name, and ends with an entry whose name is NULL. */
typedef struct {
    const char *name; /* without its folder */
    const char *data; /* followed by a NUL, which `size` does not count */
    size_t size;
} LwfrAsset;

static inline const LwfrAsset *lwfr_asset_find(const LwfrAsset *table, const char *name) {
    for (; table->name != NULL; table++) {
        if (strcmp(table->name, name) == 0) {
            return table;
        }
    }
    return NULL;
}

#endif
