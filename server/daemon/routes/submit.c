/* Validating a job, and submitting it. */
#include <stdlib.h>
#include <string.h>

#include "api/json/pretty.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/routes/job.h"

typedef struct {
    JobReply reply;
    JobDraft draft;
} Submission;

/* The detail repeats the first mistake, for clients that show nothing else. */
static void refuse(Request *request, unsigned status, json_t *mistakes) {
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

/* A new array of mistakes if this service could never start the job, or NULL. */
static json_t *check_width(const LwfrJob *job, int slots) {
    long long cores = (long long)job->threads * job->ranks;
    if (cores <= slots) {
        return NULL;
    }
    return json_pack("[{ss so}]", "pointer", "/resources", "message",
                     json_sprintf("the job needs %lld cores (threads times ranks), but this "
                                  "service has %d",
                                  cores, slots));
}

/* NULL if it has replied with a problem. This can take long. */
static LwfrJob *read_job(Request *request) {
    LwfrJob *job = NULL;
    json_t *mistakes = NULL;
    const char *bytes = request->body.data != NULL ? request->body.data : "";
    LwfrVerdict verdict = lwfr_job_read(bytes, request->body.size, &job, &mistakes);
    free(request->body.data);
    request->body = (Text){0};

    if (verdict == LWFR_JOB_NO_MEMORY) {
        json_decref(mistakes);
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "There is not enough memory to read the job.");
        return NULL;
    }
    if (verdict == LWFR_JOB_ACCEPTED) {
        mistakes = check_width(job, request->service->options.slots);
        if (mistakes == NULL) {
            return job;
        }
        lwfr_job_destroy(job);
    }
    refuse(request,
           verdict == LWFR_JOB_MALFORMED ? MHD_HTTP_BAD_REQUEST : MHD_HTTP_UNPROCESSABLE_CONTENT,
           mistakes);
    return NULL;
}

static void validate(Request *request) {
    LwfrJob *job = read_job(request);
    if (job != NULL) {
        json_t *answer = json_pack("{sO so}", "spec", job->spec, "estimate",
                                   lwfr_estimate_to_json(&job->estimate));
        char *printed = memory_require(pretty_json(answer));
        reply_text(request, MHD_HTTP_OK, MEDIA_JSON,
                   &(Text){.data = printed, .size = strlen(printed)});
        json_decref(answer);
        lwfr_job_destroy(job);
    }
}

void handle_validate(Request *request) {
    request_work(request, validate, NULL);
}

static void make_draft(Request *request) {
    Submission *submission = request->state;
    LwfrJob *job = read_job(request);
    if (job != NULL) {
        submission->draft = job_draft_make(job, NULL);
        lwfr_job_destroy(job);
    }
}

static void insert(Transaction *transaction, void *context) {
    Request *request = context;
    const Submission *submission = request->state;
    request->id = job_submit(transaction, &submission->draft);
}

static void store_draft(Request *request) {
    route_write(request, insert, route_reply_job);
}

static void clear_submission(void *state) {
    Submission *submission = state;
    job_draft_clear(&submission->draft);
}

void handle_submit(Request *request) {
    Submission *submission = request_keep(request, sizeof *submission, clear_submission);
    /* Ignoring the key would let a client believe that it is safe to retry. */
    if (request_header(request, "Idempotency-Key") != NULL) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "This version does not support the Idempotency-Key header.");
    } else if (route_prepare_job_reply(request, &submission->reply, MHD_HTTP_CREATED)) {
        request_work(request, make_draft, store_draft);
    }
}
