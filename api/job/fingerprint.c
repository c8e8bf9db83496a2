#include <stdlib.h>
#include <string.h>

#include "api/job.h"
#include "solver/output/seal.h"

uint64_t lwfr_job_fingerprint(const LwfrJob *job) {
    json_t *rest = json_copy(job->spec);
    json_object_del(rest, "resources");
    char *text = json_dumps(rest, JSON_COMPACT | JSON_SORT_KEYS);
    uint64_t fingerprint = text == NULL ? 0 : lwfr_checksum(0, text, strlen(text)) | 1;
    free(text);
    json_decref(rest);
    return fingerprint;
}
