/* summary.json: what a run came to. */
#ifndef LWFR_API_SUMMARY_H
#define LWFR_API_SUMMARY_H

#include <jansson.h>

#include "api/job.h"
#include "solver/run/run.h"

#define LWFR_SUMMARY_FILE "summary.json"

/* A new object, or NULL when out of memory. `failure` is NULL for a run that succeeded. A figure
 * that is not finite becomes null. */
json_t *lwfr_summary_to_json(const LwfrJob *job, const LwfrResult *result,
                             const LwfrError *failure);

/* A new list of the job's own warnings as "POINTER: MESSAGE", with which the summary's start. */
json_t *lwfr_summary_job_warnings(const LwfrJob *job);

#endif
