/* Validating a job or a study, previewing a job, and submitting either. */
#include <inttypes.h>

#include "server/daemon/base/log.h"
#include "server/daemon/jobs/start_frame.h"
#include "server/daemon/routes/key.h"
#include "server/daemon/routes/quota.h"
#include "server/daemon/routes/subject.h"

typedef struct {
    SubjectReply reply;
    SubmitKey key;
    Quota quota;
    int64_t first_job; /* that this request has stored, if any of them has `from`; or 0 */
} Submission;

static void reply_with_answer(Request *request) {
    const SubjectReply *reply = request->state;
    Text text = {0};
    text_add(&text, reply->check.answer.json);
    text_add(&text, text.data[text.size - 1] != '\n' ? "\n" : "");
    reply_text(request, MHD_HTTP_OK, MEDIA_JSON, &text);
}

void handle_validate(Request *request) {
    subject_keep(request, sizeof(SubjectReply));
    route_check_body(request, subject_is_study(request) ? CHECK_VALIDATE_STUDY : CHECK_VALIDATE,
                     reply_with_answer);
}

void handle_preview(Request *request) {
    subject_keep(request, sizeof(SubjectReply));
    route_check_body(request, CHECK_PREVIEW, reply_with_answer);
}

static bool any_starts_from_frame(const StudyDraft *study) {
    bool found = false;
    for (int i = 0; i < study->total; i++) {
        found |= study->members[i].from.job != 0;
    }
    return found;
}

static void insert(Transaction *transaction, void *context) {
    Request *request = context;
    Submission *submission = request->state;
    StudyDraft study = submission->reply.check.answer.study;
    const Submitter submitter = {submission->key.owner, submission->key.key};
    key_look_again(request, &submission->key, transaction->database);
    submission->quota =
        request->id == 0 ? quota_check(request, transaction->database, study.total) : QUOTA_MET;
    if (request->id == 0 && submission->quota == QUOTA_MET) {
        request->id = subject_is_study(request) ? study_submit(transaction, &study, submitter)
                                                : job_submit(transaction, study.members, submitter);
        Subject subject = {0};
        if (any_starts_from_frame(&study) &&
            subject_read(request, transaction->database, &subject)) {
            submission->first_job = subject.first_job;
        }
    }
}

static void answer(Request *request) {
    Submission *submission = request->state;
    int jobs = submission->reply.check.answer.study.total;
    route_check_clear(&submission->reply.check);
    if (submission->quota != QUOTA_MET) {
        quota_refuse(request, submission->quota, jobs);
    } else if (key_check_body(request, &submission->key, subject_noun(request))) {
        subject_reply(request);
    }
}

/* The jobs are stored either way. One that gets no copy tries again when it starts. */
static void keep_start_frames(Request *request) {
    const Submission *submission = request->state;
    const StudyDraft *study = &submission->reply.check.answer.study;
    for (int i = 0; i < study->total; i++) {
        LwfrError error;
        int64_t job = submission->first_job + i;
        if (start_frame_keep(request->service->data.jobs, job, study->members[i].from, &error) !=
            LWFR_OK) {
            log_line("job %" PRId64 ": %s", job, error.message);
        }
    }
}

static void finish_storing(Request *request) {
    if (((const Submission *)request->state)->first_job != 0) {
        request_work(request, keep_start_frames, answer);
    } else {
        answer(request);
    }
}

static void store(Request *request) {
    route_write(request, insert, finish_storing);
}

static void check_unless_repeated(Request *request) {
    if (request->id == 0) {
        route_check_body(request, subject_is_study(request) ? CHECK_STUDY : CHECK_JOB, store);
    } else {
        request_drop_body(request);
        answer(request);
    }
}

static void look_up_key(Request *request) {
    Submission *submission = request->state;
    key_look_up(request, &submission->key);
}

void handle_submit(Request *request) {
    Submission *submission = subject_keep(request, sizeof *submission);
    KeyFinder *finder = subject_is_study(request) ? study_with_key : job_with_key;
    if (!key_read(request, &submission->key, finder) ||
        !subject_prepare_reply(request, &submission->reply, MHD_HTTP_CREATED)) {
        return;
    }
    if (submission->key.key.key != NULL) {
        request_work(request, look_up_key, check_unless_repeated);
    } else {
        check_unless_repeated(request);
    }
}
