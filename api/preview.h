/* A look at a job's initial data, which costs the same whatever its mesh. */
#ifndef LWFR_API_PREVIEW_H
#define LWFR_API_PREVIEW_H

#include <jansson.h>

#include "solver/problem.h"

/* A new frame, shaped as `lwfr frame` prints one, of the initial formulas on an even grid: in 3-D,
 * the plane through the middle of z. `mesh` has the faces along each axis. It is NULL only when out
 * of memory. */
json_t *lwfr_preview_to_json(const LwfrProblem *problem);

#endif
