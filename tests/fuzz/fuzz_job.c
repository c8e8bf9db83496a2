/* Any bytes are either refused with mistakes that can be sent as JSON, or are a job whose filled-in
 * text reads back as the same job. */
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/job.h"
#include "api/json/mistakes.h"
#include "api/json/pretty.h"

static void check_mistakes(const json_t *mistakes) {
    size_t count = json_array_size(mistakes);
    assert(count > 0 && count <= LWFR_MAX_MISTAKES + 1);
    for (size_t i = 0; i < count; i++) {
        const char *pointer = NULL;
        const char *message = NULL;
        json_unpack(json_array_get(mistakes, i), "{ss ss}", "pointer", &pointer, "message",
                    &message);
        assert(pointer != NULL && (pointer[0] == '\0' || pointer[0] == '/'));
        assert(message != NULL && message[0] != '\0' && strchr(message, '\n') == NULL);
    }
    char *text = json_dumps(mistakes, 0);
    assert(text != NULL);
    free(text);
}

static void check_estimate(const LwfrEstimate *estimate) {
    const double figures[] = {estimate->points, estimate->steps, estimate->memory_bytes,
                              estimate->output_bytes};
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        assert(isfinite(figures[i]) && figures[i] >= 1);
    }
    json_decref(lwfr_estimate_to_json(estimate));
}

static void check_round_trip(const LwfrJob *job) {
    char *text = pretty_json(job->spec);
    assert(text != NULL);
    LwfrJob *again = NULL;
    json_t *mistakes = NULL;
    LwfrVerdict verdict = lwfr_job_read(text, strlen(text), &again, &mistakes);
    assert(verdict == LWFR_JOB_ACCEPTED);
    assert(json_equal(job->spec, again->spec));
    assert(job->estimate.steps == again->estimate.steps);
    assert(job->estimate.output_bytes == again->estimate.output_bytes);
    lwfr_job_destroy(again);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    LwfrVerdict verdict = lwfr_job_read((const char *)data, size, &job, &mistakes);
    assert(verdict != LWFR_JOB_NO_MEMORY);
    if (verdict == LWFR_JOB_ACCEPTED) {
        check_estimate(&job->estimate);
        check_round_trip(job);
    } else {
        check_mistakes(mistakes);
    }
    lwfr_job_destroy(job);
    json_decref(mistakes);
    return 0;
}
