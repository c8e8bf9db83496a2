/* A job: from the bytes that a user sent to a checked problem. Safe to call from several threads
 * on different jobs. */
#ifndef LWFR_API_JOB_H
#define LWFR_API_JOB_H

#include <jansson.h>
#include <stdint.h>

#include "solver/output/diagnostics.h"
#include "solver/view/transfer.h"

typedef struct {
    double points, steps, memory_bytes, output_bytes;
    double diffusion_stages; /* 0 without diffusion */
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
    LwfrDiagnostics fields, integrals;
    LwfrStartFrame from;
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

/* A run's own copy of the frame that its job's `from` names. */
#define LWFR_START_FRAME_FILE "start-frame.nc"

enum { LWFR_LAST_FRAME = -1 };

/* What `from` says. */
typedef struct {
    const char *file; /* or NULL, and then */
    int64_t job;
    int frame;
} LwfrFrameName;

/* Gives a new sample of the frame (api/frame_sample.h), or NULL. It may put the frame's number in
 * the place of LWFR_LAST_FRAME. */
typedef json_t *LwfrFrameFinder(void *context, LwfrFrameName *name, LwfrError *error);

#define LWFR_FORMULA_FIELD "formula"

/* How a job is read. The two functions above take all zeros. */
typedef struct {
    LwfrFrameFinder *find_frame; /* without one, `from` is refused */
    void *context;
    /* The job has been accepted before, perhaps by a version that checked less, and is read for its
     * results. */
    bool is_stored;
    bool without_warnings; /* nobody will read them, and some are slow to find */
    /* One more field, which is named LWFR_FORMULA_FIELD and has that key in mistakes; or NULL. */
    const char *formula;
} LwfrReading;

LwfrVerdict lwfr_job_read_with(const char *bytes, size_t size, const LwfrReading *reading,
                               LwfrJob **job, json_t **mistakes);
LwfrVerdict lwfr_job_from_json_with(json_t *document, const LwfrReading *reading, LwfrJob **job,
                                    json_t **mistakes);

void lwfr_job_destroy(LwfrJob *job);

/* False of a parameter or table that nothing uses, or only parameters that nothing uses. */
bool lwfr_job_uses(const LwfrJob *job, const char *name);

double lwfr_job_checkpoint_seconds(const LwfrJob *job);

/* 0 for no limit. */
double lwfr_job_wall_seconds(const LwfrJob *job);

/* The same for jobs that differ only in `resources`, so that one may resume the other. It is 0 only
 * when out of memory. */
uint64_t lwfr_job_fingerprint(const LwfrJob *job);

/* A new {points, steps, memory_bytes, output_bytes}, with diffusion_stages if there are any. */
json_t *lwfr_estimate_to_json(const LwfrEstimate *estimate);

#endif
