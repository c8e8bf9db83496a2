#include "server/daemon/routes/admission.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "api/json/decode.h"
#include "api/size.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/executors/executor.h"
#include "server/daemon/jobs/record.h"

/* The detail repeats the first mistake, for clients that show nothing else. */
void admission_refuse_as(Request *request, const char *noun, LwfrVerdict verdict,
                         json_t *mistakes) {
    if (verdict == LWFR_JOB_NO_MEMORY) {
        json_decref(mistakes);
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "There is not enough memory to read the %s.", noun);
        return;
    }
    unsigned status =
        verdict == LWFR_JOB_MALFORMED ? MHD_HTTP_BAD_REQUEST : MHD_HTTP_UNPROCESSABLE_CONTENT;
    const json_t *first = json_array_get(mistakes, 0);
    const char *pointer = json_string_value(json_object_get(first, "pointer"));
    const char *message = json_string_value(json_object_get(first, "message"));
    size_t count = json_array_size(mistakes);
    const char *place = *pointer != '\0' ? " at " : "";
    char *detail =
        count == 1 ? memory_format("The %s has a mistake%s%s: %s", noun, place, pointer, message)
                   : memory_format("The %s has %zu mistakes, the first%s%s: %s", noun, count, place,
                                   pointer, message);
    reply_mistakes(request, status, detail, mistakes);
    free(detail);
}

void admission_refuse(Request *request, LwfrVerdict verdict, json_t *mistakes) {
    admission_refuse_as(request, "job", verdict, mistakes);
}

static void check_limits(const LwfrJob *job, const Options *options, LwfrMistakes *mistakes) {
    long long cores = (long long)job->threads * job->ranks;
    if (cores > options->slots) {
        lwfr_mistakes_add(mistakes, "/resources",
                          "the job needs %lld cores (threads times ranks), but this service has %d",
                          cores, options->slots);
    }
    LwfrError lack;
    if (job->ranks > 1 && executor_check_ranks(options->executor, &lack) != LWFR_OK) {
        lwfr_mistakes_add(mistakes, "/resources/ranks",
                          "this service cannot run several ranks, because %s; use threads instead",
                          lack.message);
    }
    if (job->estimate.memory_bytes > (double)options->max_memory) {
        lwfr_mistakes_add(mistakes, "/domain/cells",
                          "the job needs about %s of memory, but this service allows %s "
                          "(--max-memory); use fewer cells%s or a lower degree",
                          lwfr_size_format(job->estimate.memory_bytes).text,
                          lwfr_size_format((double)options->max_memory).text,
                          job->ranks > 1 ? ", fewer ranks" : "");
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

LwfrJob *admission_check(const Request *request, json_t *document, LwfrMistakes *mistakes) {
    LwfrJob *job = NULL;
    mistakes->no_memory = lwfr_job_from_json(document, &job, &mistakes->list) == LWFR_JOB_NO_MEMORY;
    if (job != NULL) {
        check_limits(job, &request->service->options, mistakes);
    }
    if (lwfr_mistakes_any(mistakes)) {
        lwfr_job_destroy(job);
        return NULL;
    }
    return job;
}

void admission_drop_body(Request *request) {
    free(request->body.data);
    request->body = (Text){0};
}

/* Keys may come in any letter case, and the spec has them in lower case. */
void admission_amend(json_t *spec, json_t *given) {
    json_t *resources = json_object_get(spec, "resources");
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (given, key, value) {
        char *folded = text_fold_case(key);
        json_object_del(resources, folded);
        free(folded);
    }
    json_object_update(resources, given);
}

static void gather(json_t *resources, json_t *body, LwfrMistakes *mistakes) {
    if (!json_is_object(body)) {
        lwfr_mistakes_add(mistakes, "",
                          "expected an object, such as {\"resources\": {\"wall_seconds\": 3600}}");
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (body, key, value) {
        if (strcasecmp(key, "resources") != 0) {
            lwfr_mistakes_add(mistakes, "",
                              "only \"resources\" can change on resuming, not \"%.100s\"", key);
        } else if (json_is_object(value)) {
            json_object_update(resources, value);
        } else if (!json_is_null(value)) {
            lwfr_mistakes_add(mistakes, "/resources",
                              "expected an object, such as {\"wall_seconds\": 3600}");
        }
    }
}

json_t *admission_read_resources(Request *request) {
    json_t *resources = memory_require(json_object());
    if (request->body.size == 0) {
        return resources;
    }
    LwfrMistakes mistakes = {0};
    json_t *body = lwfr_json_decode(request->body.data, request->body.size, &mistakes);
    LwfrVerdict verdict = body != NULL ? LWFR_JOB_INVALID : LWFR_JOB_MALFORMED;
    if (body != NULL) {
        gather(resources, body, &mistakes);
        json_decref(body);
    }
    if (lwfr_mistakes_any(&mistakes)) {
        admission_refuse(request, mistakes.no_memory ? LWFR_JOB_NO_MEMORY : verdict, mistakes.list);
        json_decref(resources);
        return NULL;
    }
    return resources;
}

bool admission_has_room(const Request *request, Database *database, int jobs) {
    return job_count(database, JOB_QUEUED) + jobs <= request->service->options.max_queue;
}

void admission_reply_full(Request *request, int jobs) {
    int64_t limit = request->service->options.max_queue;
    if (jobs == 1) {
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "The queue is at its limit of %" PRId64 " (--max-queue). Try again later.",
                      limit);
    } else {
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "%d more jobs would take the queue past its limit of %" PRId64
                      " (--max-queue). Try again later.",
                      jobs, limit);
    }
}
