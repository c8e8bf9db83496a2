#include "server/daemon/routes/control.h"

#include <inttypes.h>

#include "server/daemon/http/access.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/jobs/removal.h"

/* The most jobs whose files are removed before the reply to a deletion. */
enum { AWAITED_REMOVALS = 32 };

bool control_begin(Request *request, size_t size, Precondition precondition) {
    Control *control = subject_keep(request, size);
    control->precondition = precondition;
    return subject_prepare_reply(request, &control->reply, MHD_HTTP_OK);
}

bool control_rule(Request *request, Database *database) {
    Control *control = request->state;
    const Subject *subject = &control->subject;
    if (!subject_read(request, database, &control->subject)) {
        control->ruling = RULING_MISSING;
    } else if (!access_may_change(request, subject->owner)) {
        control->ruling = RULING_NOT_OWNER;
    } else if ((control->precondition == NEEDS_RESUMABLE && subject->resumable == 0) ||
               (control->precondition == NEEDS_ENDED && !job_state_is_final(subject->state))) {
        control->ruling = RULING_WRONG_STATE;
    } else {
        control->ruling = RULING_ALLOWED;
    }
    return control->ruling == RULING_ALLOWED;
}

bool control_was_allowed(Request *request) {
    const Control *control = request->state;
    const Subject *subject = &control->subject;
    const char *noun = subject->is_study ? "Study" : "Job";
    bool resuming = control->precondition == NEEDS_RESUMABLE;
    if (control->ruling == RULING_MISSING) {
        subject_reply_missing(request, subject_noun(request), request->id);
    } else if (control->ruling == RULING_NOT_OWNER) {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "%s %" PRId64 " is not yours. Only its owner or an admin may change it.",
                      noun, request->id);
    } else if (control->ruling == RULING_WRONG_STATE && resuming && subject->is_study) {
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "Study %" PRId64 " has no failed or cancelled member to resume.",
                      request->id);
    } else if (control->ruling == RULING_WRONG_STATE) {
        reply_problem(request, MHD_HTTP_CONFLICT, "%s %" PRId64 " %s %s. %s", noun, request->id,
                      job_state_is_final(subject->state) ? "has" : "is",
                      job_state_names[subject->state],
                      resuming ? "Only a failed or cancelled job can be resumed."
                               : "Cancel it before deleting it.");
    }
    return control->ruling == RULING_ALLOWED;
}

void control_answer(Request *request) {
    if (control_was_allowed(request)) {
        subject_reply(request);
    }
}

static void cancel(Transaction *transaction, void *context) {
    Request *request = context;
    const Control *control = request->state;
    if (!control_rule(request, transaction->database)) {
        return;
    }
    if (control->subject.is_study) {
        study_cancel(transaction, &control->subject.study);
    } else {
        job_cancel(transaction, request->id);
    }
}

void handle_cancel(Request *request) {
    if (control_begin(request, sizeof(Control), NEEDS_NOTHING)) {
        route_write(request, cancel, control_answer);
    }
}

static void delete_rows(Transaction *transaction, void *context) {
    Request *request = context;
    const Control *control = request->state;
    if (!control_rule(request, transaction->database)) {
        return;
    }
    if (control->subject.is_study) {
        study_delete(transaction, &control->subject.study);
    } else {
        job_delete(transaction, request->id);
    }
}

static void reply_deleted(Request *request) {
    reply_empty(request, MHD_HTTP_NO_CONTENT);
}

static void on_removed(void *request) {
    request_continue(request, reply_deleted);
}

static void remove_files(Request *request) {
    const Subject *subject = &((const Control *)request->state)->subject;
    if (!control_was_allowed(request)) {
        return;
    }
    if (subject->last_job - subject->first_job < AWAITED_REMOVALS) {
        request_defer(request);
        removal_begin(request->service, subject->first_job, subject->last_job, on_removed, request);
    } else {
        removal_begin(request->service, subject->first_job, subject->last_job, NULL, NULL);
        reply_deleted(request);
    }
}

void handle_delete(Request *request) {
    if (control_begin(request, sizeof(Control), NEEDS_ENDED)) {
        route_write(request, delete_rows, remove_files);
    }
}
