/* Validating a job, previewing it, and submitting it. */
#include <gnutls/crypto.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/json/pretty.h"
#include "api/preview.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/routes/admission.h"
#include "server/daemon/routes/job.h"

enum { MAX_KEY_BYTES = 255, HASH_BYTES = 32 };

typedef struct {
    JobReply reply;
    JobDraft draft;
    const char *owner;
    JobKey key;
    char body_hash[2 * HASH_BYTES + 1];
    bool same_body; /* as that of the job which the request's `id` names */
} Submission;

/* The body is let go, since the request may go on to wait for a day. */
static void drop_body(Request *request) {
    free(request->body.data);
    request->body = (Text){0};
}

static void validate(Request *request) {
    LwfrJob *job = admission_read(request, &request->body);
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

static void preview(Request *request) {
    LwfrJob *job = admission_read(request, &request->body);
    if (job != NULL) {
        json_t *frame = lwfr_preview_to_json(&job->problem);
        lwfr_job_destroy(job);
        if (frame != NULL) {
            reply_json(request, MHD_HTTP_OK, frame);
        } else {
            admission_refuse(request, LWFR_JOB_NO_MEMORY, NULL);
        }
    }
}

void handle_preview(Request *request) {
    request_work(request, preview, NULL);
}

static void hash_body(const Request *request, Submission *submission) {
    unsigned char hash[HASH_BYTES];
    if (gnutls_hash_fast(GNUTLS_DIG_SHA256, request->body.data, request->body.size, hash) != 0) {
        memory_require(NULL);
    }
    for (size_t i = 0; i < HASH_BYTES; i++) {
        snprintf(submission->body_hash + 2 * i, 3, "%02x", hash[i]);
    }
    submission->key.body_hash = submission->body_hash;
}

static void find_first(Request *request, Database *database) {
    Submission *submission = request->state;
    submission->same_body = true;
    request->id =
        job_with_key(database, submission->owner, submission->key, &submission->same_body);
}

/* A repeat is recognised before the job is checked, since the limits may have changed meanwhile. */
static void make_draft(Request *request) {
    Submission *submission = request->state;
    if (submission->key.key != NULL) {
        hash_body(request, submission);
        Database *database = store_read_begin(request->service->store);
        find_first(request, database);
        if (!route_end_read(request, database)) {
            return;
        }
    }
    LwfrJob *job = request->id == 0 ? admission_read(request, &request->body) : NULL;
    drop_body(request);
    if (job != NULL) {
        submission->draft = job_draft_make(job, submission->owner);
        submission->draft.key = submission->key;
        lwfr_job_destroy(job);
    }
}

/* Of requests that race with one key, only the first to be written finds none here. */
static void insert(Transaction *transaction, void *context) {
    Request *request = context;
    const Submission *submission = request->state;
    find_first(request, transaction->database);
    if (request->id == 0 && !admission_queue_is_full(request, transaction->database)) {
        request->id = job_submit(transaction, &submission->draft);
    }
}

static void answer(Request *request) {
    Submission *submission = request->state;
    job_draft_clear(&submission->draft);
    if (request->id == 0) {
        admission_reply_full(request);
    } else if (submission->same_body) {
        route_reply_job(request);
    } else {
        reply_problem(request, MHD_HTTP_UNPROCESSABLE_CONTENT,
                      "This Idempotency-Key came with another body before, and made job %" PRId64
                      ". A new job needs a new key.",
                      request->id);
    }
}

static void store_draft(Request *request) {
    if (request->id == 0) {
        route_write(request, insert, answer);
    } else {
        answer(request);
    }
}

static void clear_submission(void *state) {
    Submission *submission = state;
    job_draft_clear(&submission->draft);
}

void handle_submit(Request *request) {
    Submission *submission = request_keep(request, sizeof *submission, clear_submission);
    const char *key = request_header(request, "Idempotency-Key");
    submission->key.key = key;
    submission->owner = request->user[0] != '\0' ? request->user : NULL;
    if (key != NULL && (*key == '\0' || strlen(key) > MAX_KEY_BYTES)) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "The Idempotency-Key must have 1 to %d bytes.",
                      MAX_KEY_BYTES);
    } else if (route_prepare_job_reply(request, &submission->reply, MHD_HTTP_CREATED)) {
        request_work(request, make_draft, store_draft);
    }
}
