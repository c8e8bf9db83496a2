/* Resuming a job, or a study's failed and cancelled members. Each is checked anew. */
#include "server/daemon/routes/control.h"
#include "server/daemon/routes/quota.h"

typedef struct {
    Control control;
    Quota quota;
} Resumption;

static bool rule(Request *request, Database *database) {
    Resumption *resumption = request->state;
    bool allowed = control_rule(request, database);
    resumption->quota =
        allowed ? quota_check(request, database, resumption->control.subject.resumable) : QUOTA_MET;
    return allowed && resumption->quota == QUOTA_MET;
}

/* False if it has replied with a problem. */
static bool was_allowed(Request *request) {
    const Resumption *resumption = request->state;
    if (resumption->quota != QUOTA_MET) {
        quota_refuse(request, resumption->quota, resumption->control.subject.resumable);
        return false;
    }
    return control_was_allowed(request);
}

static void add_stored_jobs(Text *question, Database *database, const Subject *subject) {
    for (int64_t id = subject->first_job; id <= subject->last_job; id++) {
        JobRecord job;
        if (job_read(database, id, &job) && job_state_is_resumable(job.state)) {
            message_add(question, &(StoredJob){id, job.progress.fraction}, sizeof(StoredJob));
            message_add_text(question, job_read_spec(database, id));
        }
    }
}

static void prepare(Request *request) {
    const Control *control = request->state;
    Database *database = store_read_begin(request->service->store);
    if (rule(request, database)) {
        add_stored_jobs(route_check_prepare(request, CHECK_RESUME, &request->body), database,
                        &control->subject);
    }
    if (route_end_read(request, database)) {
        was_allowed(request);
    }
}

static void resume(Transaction *transaction, void *context) {
    Request *request = context;
    const Control *control = request->state;
    const StudyDraft *drafts = &control->reply.check.answer.study;
    if (!rule(request, transaction->database)) {
        return;
    }
    if (control->subject.is_study) {
        study_resume(transaction, drafts->members, drafts->total);
    } else {
        job_resume(transaction, drafts->members);
    }
}

static void answer(Request *request) {
    Control *control = request->state;
    route_check_clear(&control->reply.check);
    if (was_allowed(request)) {
        subject_reply(request);
    }
}

static void store(Request *request) {
    route_write(request, resume, answer);
}

static void check(Request *request) {
    route_check_run(request, store);
}

void handle_resume(Request *request) {
    if (control_begin(request, sizeof(Resumption), NEEDS_RESUMABLE)) {
        request_work(request, prepare, check);
    }
}
