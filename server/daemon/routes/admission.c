#include "server/daemon/routes/admission.h"

#include <inttypes.h>
#include <stdlib.h>

#include "api/json/mistakes.h"
#include "api/size.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/record.h"

/* The detail repeats the first mistake, for clients that show nothing else. */
void admission_refuse(Request *request, LwfrVerdict verdict, json_t *mistakes) {
    if (verdict == LWFR_JOB_NO_MEMORY) {
        json_decref(mistakes);
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "There is not enough memory to read the job.");
        return;
    }
    unsigned status =
        verdict == LWFR_JOB_MALFORMED ? MHD_HTTP_BAD_REQUEST : MHD_HTTP_UNPROCESSABLE_CONTENT;
    const json_t *first = json_array_get(mistakes, 0);
    const char *pointer = json_string_value(json_object_get(first, "pointer"));
    const char *message = json_string_value(json_object_get(first, "message"));
    size_t count = json_array_size(mistakes);
    const char *place = *pointer != '\0' ? " at " : "";
    char *detail = count == 1
                       ? memory_format("The job has a mistake%s%s: %s", place, pointer, message)
                       : memory_format("The job has %zu mistakes, the first%s%s: %s", count, place,
                                       pointer, message);
    reply_mistakes(request, status, detail, mistakes);
    free(detail);
}

static void check_limits(const LwfrJob *job, const Options *options, LwfrMistakes *mistakes) {
    long long cores = (long long)job->threads * job->ranks;
    if (cores > options->slots) {
        lwfr_mistakes_add(mistakes, "/resources",
                          "the job needs %lld cores (threads times ranks), but this service has %d",
                          cores, options->slots);
    }
    if (job->estimate.memory_bytes > (double)options->max_memory) {
        lwfr_mistakes_add(mistakes, "/domain/cells",
                          "the job needs about %s of memory, but this service allows %s "
                          "(--max-memory); use fewer cells or a lower degree",
                          lwfr_size_format(job->estimate.memory_bytes).text,
                          lwfr_size_format((double)options->max_memory).text);
    }
    if (job->estimate.output_bytes > (double)options->max_output) {
        lwfr_mistakes_add(mistakes, "/output",
                          "the job would write about %s, but this service allows %s "
                          "(--max-output); ask for fewer frames or formats",
                          lwfr_size_format(job->estimate.output_bytes).text,
                          lwfr_size_format((double)options->max_output).text);
    }
}

LwfrJob *admission_read(Request *request, const Text *text) {
    LwfrJob *job = NULL;
    LwfrMistakes mistakes = {0};
    LwfrVerdict verdict =
        lwfr_job_read(text->data != NULL ? text->data : "", text->size, &job, &mistakes.list);
    if (verdict == LWFR_JOB_ACCEPTED) {
        check_limits(job, &request->service->options, &mistakes);
        if (!lwfr_mistakes_any(&mistakes)) {
            return job;
        }
        lwfr_job_destroy(job);
        verdict = mistakes.no_memory ? LWFR_JOB_NO_MEMORY : LWFR_JOB_INVALID;
    }
    admission_refuse(request, verdict, mistakes.list);
    return NULL;
}

bool admission_queue_is_full(const Request *request, Database *database) {
    return job_count(database, JOB_QUEUED) >= request->service->options.max_queue;
}

void admission_reply_full(Request *request) {
    reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                  "The queue is at its limit of %" PRId64 " (--max-queue). Try again later.",
                  request->service->options.max_queue);
}
