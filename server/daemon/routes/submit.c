/* Validating a job, previewing it, and submitting it. */
#include <stdlib.h>
#include <string.h>

#include "api/evaluated.h"
#include "api/json/pretty.h"
#include "api/preview.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/routes/admission.h"
#include "server/daemon/routes/job.h"
#include "server/daemon/routes/key.h"

typedef struct {
    SubjectReply reply;
    JobDraft draft;
    SubmitKey key;
} Submission;

static void validate(Request *request) {
    LwfrJob *job = admission_read(request, &request->body);
    if (job != NULL) {
        json_t *answer =
            json_pack("{sO so so}", "spec", job->spec, "evaluated", lwfr_evaluated_to_json(job),
                      "estimate", lwfr_estimate_to_json(&job->estimate));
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

static void make_draft(Request *request) {
    Submission *submission = request->state;
    if (!key_look_up(request, &submission->key)) {
        return;
    }
    LwfrJob *job = request->id == 0 ? admission_read(request, &request->body) : NULL;
    admission_drop_body(request);
    if (job != NULL) {
        submission->draft = job_draft_make(job, submission->key.owner);
        submission->draft.key = submission->key.key;
        lwfr_job_destroy(job);
    }
}

static void insert(Transaction *transaction, void *context) {
    Request *request = context;
    Submission *submission = request->state;
    key_look_again(request, &submission->key, transaction->database);
    if (request->id == 0 && admission_has_room(request, transaction->database, 1)) {
        request->id = job_submit(transaction, &submission->draft);
    }
}

static void answer(Request *request) {
    Submission *submission = request->state;
    job_draft_clear(&submission->draft);
    if (request->id == 0) {
        admission_reply_full(request, 1);
    } else if (key_check_body(request, &submission->key, "job")) {
        subject_reply(request);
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
    if (key_read(request, &submission->key, job_with_key) &&
        subject_prepare_reply(request, &submission->reply, MHD_HTTP_CREATED)) {
        request_work(request, make_draft, store_draft);
    }
}
