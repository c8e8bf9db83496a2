/* A job: from the bytes that a user sent to a checked problem. Safe to call from several threads
 * on different jobs. */
#ifndef LWFR_API_JOB_H
#define LWFR_API_JOB_H

#include <jansson.h>
#include <stdint.h>

#include "solver/problem.h"

typedef struct {
    double points, steps, memory_bytes, output_bytes;
} LwfrEstimate;

/* How a typed constraint is called in results, and in messages. */
typedef struct {
    char name[64], meaning[96];
} LwfrConstraintLabel;

typedef struct {
    json_t *spec;     /* the job with all defaults filled in; reading it again gives the same job */
    json_t *warnings; /* a list, often empty, of {pointer, message}: allowed, but hardly meant */
    json_t *unused;   /* its keys name the parameters and tables that have no effect */
    LwfrProblem problem;
    LwfrLaw *law;       /* of a typed equation, or NULL */
    json_t *definition; /* of an equation from the library, which holds its names; or NULL */
    LwfrConstraintLabel constraint_labels[LWFR_MAX_CONSTRAINTS];
    LwfrEstimate estimate;
    int priority;
    int threads, ranks;
} LwfrJob;

typedef enum {
    LWFR_JOB_ACCEPTED,
    LWFR_JOB_MALFORMED, /* not JSON */
    LWFR_JOB_INVALID,
    LWFR_JOB_NO_MEMORY,
} LwfrVerdict;

/* Sets `job` if the verdict is LWFR_JOB_ACCEPTED. Otherwise sets `mistakes` to a new array of
 * {pointer, message}: all that is wrong, with JSON Pointers into the text as it was sent. */
LwfrVerdict lwfr_job_read(const char *bytes, size_t size, LwfrJob **job, json_t **mistakes);

/* The same for a document that is already decoded (api/json/decode.h). The job may share its
 * strings, so they must not be changed in place afterwards. */
LwfrVerdict lwfr_job_from_json(json_t *document, LwfrJob **job, json_t **mistakes);

void lwfr_job_destroy(LwfrJob *job);

/* False of a parameter or table that nothing uses, or only parameters that nothing uses. */
bool lwfr_job_uses(const LwfrJob *job, const char *name);

double lwfr_job_checkpoint_seconds(const LwfrJob *job);

/* 0 for no limit. */
double lwfr_job_wall_seconds(const LwfrJob *job);

/* The same for jobs that differ only in `resources`, so that one may resume the other. It is 0 only
 * when out of memory. */
uint64_t lwfr_job_fingerprint(const LwfrJob *job);

/* A new {points, steps, memory_bytes, output_bytes}. */
json_t *lwfr_estimate_to_json(const LwfrEstimate *estimate);

#endif
