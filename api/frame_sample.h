/* A few thousand solution points of a stored frame, which is all that checking a job with `from`
 * needs. As JSON they can pass to a program that does not read netCDF.
 *
 *   {"path": "...", "bytes": 8192, "time": 0.5, "domain": [[0, 1], [0, 2]], "x": [...], "y": [...],
 *    "geometry": "cartesian", "fields": {"rho": [...]}}
 *
 * x varies fastest in a field, and a value that is not finite is null. There is a list for each
 * axis that the frame has. */
#ifndef LWFR_API_FRAME_SAMPLE_H
#define LWFR_API_FRAME_SAMPLE_H

#include <jansson.h>

#include "solver/status.h"

enum { LWFR_FRAME_SAMPLE_POINTS = 4096 };

/* A new sample, or NULL. Its "path" need not be UTF-8. Not safe to call from several threads. */
json_t *lwfr_frame_sample(const char *path, LwfrError *error);

#endif
