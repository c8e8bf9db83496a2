/* A job's settings as plain numbers and names, for clients that cannot evaluate a formula. */
#ifndef LWFR_API_EVALUATED_H
#define LWFR_API_EVALUATED_H

#include "api/job.h"

/* A new {domain, time, wall_seconds, probes, fields, constraints}; NULL only when out of memory. */
json_t *lwfr_evaluated_to_json(const LwfrJob *job);

#endif
