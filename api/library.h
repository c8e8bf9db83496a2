/* The library: ready-made equations, each a file in api/library/ in the language of a job's custom
 * equation. docs/using/equations.md describes what such a file adds to that. */
#ifndef LWFR_API_LIBRARY_H
#define LWFR_API_LIBRARY_H

#include <jansson.h>
#include <stdbool.h>

typedef struct {
    char text[64];
} LwfrLibraryName;

/* The type by which a job names that equation. False past the last. */
bool lwfr_library_name(size_t index, LwfrLibraryName *name);

/* A new copy of its file, with its "type". NULL without memory. */
json_t *lwfr_library_load(size_t index);

/* A new {"equations": [...]} of the built-in ones and the library's, as GET /v1/equations serves
 * it. NULL without memory. */
json_t *lwfr_equations_to_json(void);

#endif
