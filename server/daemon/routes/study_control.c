/* Cancelling, resuming and deleting a whole study. As for a job, each decides inside its write. */
#include <inttypes.h>
#include <stdlib.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/http/access.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/routes/admission.h"
#include "server/daemon/routes/study.h"

typedef enum { ALLOWED, NO_STUDY, NOT_OWNER, NOT_ENDED, NONE_TO_RESUME, QUEUE_FULL } Ruling;

typedef struct {
    StudyReply reply;
    StudyRecord study;
    Ruling ruling;
    /* For resuming: */
    json_t *resources;
    JobDraft *drafts;
    int checked;
} Control;

static void clear_control(void *state) {
    Control *control = state;
    for (int i = 0; i < control->checked; i++) {
        job_draft_clear(&control->drafts[i]);
    }
    free(control->drafts);
    json_decref(control->resources);
    control->drafts = NULL;
    control->resources = NULL;
    control->checked = 0;
}

/* NULL if it has replied with a problem. */
static Control *begin(Request *request) {
    Control *control = request_keep(request, sizeof *control, clear_control);
    return route_prepare_study_reply(request, &control->reply, MHD_HTTP_OK) ? control : NULL;
}

/* Returns whether the request may change the study. */
static bool rule(Request *request, Database *database) {
    Control *control = request->state;
    if (study_read(database, request->id, &control->study)) {
        control->ruling = access_may_change(request, control->study.owner) ? ALLOWED : NOT_OWNER;
    } else {
        control->ruling = NO_STUDY;
    }
    return control->ruling == ALLOWED;
}

static int resumable_count(const StudyRecord *study) {
    return study->counts[JOB_FAILED] + study->counts[JOB_CANCELLED];
}

/* False if it has replied with a problem. */
static bool was_allowed(Request *request) {
    const Control *control = request->state;
    switch (control->ruling) {
    case ALLOWED:
        return true;
    case NO_STUDY:
        route_reply_no_study(request, request->id);
        break;
    case NOT_OWNER:
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "Study %" PRId64 " is not yours. Only its owner or an admin may change it.",
                      request->id);
        break;
    case NOT_ENDED:
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "Study %" PRId64 " is %s. Cancel it before deleting it.", request->id,
                      job_state_names[control->study.state]);
        break;
    case NONE_TO_RESUME:
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "Study %" PRId64 " has no failed or cancelled member to resume.",
                      request->id);
        break;
    case QUEUE_FULL:
        admission_reply_full(request, resumable_count(&control->study));
        break;
    }
    return false;
}

static void answer(Request *request) {
    clear_control(request->state);
    if (was_allowed(request)) {
        route_reply_study(request);
    }
}

static void cancel(Transaction *transaction, void *context) {
    Request *request = context;
    const Control *control = request->state;
    if (rule(request, transaction->database)) {
        study_cancel(transaction, &control->study);
    }
}

void handle_study_cancel(Request *request) {
    if (begin(request) != NULL) {
        route_write(request, cancel, answer);
    }
}

static bool rule_on_resuming(Request *request, Database *database) {
    Control *control = request->state;
    if (!rule(request, database)) {
        return false;
    }
    int count = resumable_count(&control->study);
    if (count == 0) {
        control->ruling = NONE_TO_RESUME;
    } else if (!admission_has_room(request, database, count)) {
        control->ruling = QUEUE_FULL;
    }
    return control->ruling == ALLOWED;
}

static void prepare_resuming(Request *request) {
    Control *control = request->state;
    Database *database = store_read_begin(request->service->store);
    rule_on_resuming(request, database);
    if (route_end_read(request, database) && was_allowed(request)) {
        control->resources = admission_read_resources(request);
        control->drafts = memory_allocate((size_t)control->study.total * sizeof *control->drafts);
    }
}

static void name_job(json_t *mistakes, int64_t job) {
    for (size_t i = 0; i < json_array_size(mistakes); i++) {
        json_t *mistake = json_array_get(mistakes, i);
        const char *message = json_string_value(json_object_get(mistake, "message"));
        json_object_set_new(mistake, "message",
                            json_sprintf("in job %" PRId64 ": %s", job, message));
    }
}

static void check_member(Request *request, Database *database, int member, LwfrMistakes *mistakes) {
    const Control *control = request->state;
    JobRecord record;
    if (!job_read(database, control->study.first_job + member, &record) ||
        (record.state != JOB_FAILED && record.state != JOB_CANCELLED)) {
        return;
    }
    json_t *spec = json_loads(job_read_spec(database, record.id), 0, NULL);
    admission_amend(spec, control->resources);
    LwfrJob *job = admission_check(request, spec, mistakes);
    if (job != NULL) {
        control->drafts[member] = job_draft_make(job, NULL);
    }
    name_job(mistakes->list, record.id);
    lwfr_job_destroy(job);
    json_decref(spec);
}

static void check_slice(Request *request) {
    Control *control = request->state;
    Database *database = store_read_begin(request->service->store);
    LwfrMistakes mistakes = {0};
    uint64_t end = route_slice_end();
    while (control->checked < control->study.total && !lwfr_mistakes_any(&mistakes) &&
           uv_hrtime() < end) {
        check_member(request, database, control->checked++, &mistakes);
    }
    if (!route_end_read(request, database)) {
        json_decref(mistakes.list);
    } else if (lwfr_mistakes_any(&mistakes)) {
        admission_refuse_as(request, "study",
                            mistakes.no_memory ? LWFR_JOB_NO_MEMORY : LWFR_JOB_INVALID,
                            mistakes.list);
    }
}

static void resume(Transaction *transaction, void *context) {
    Request *request = context;
    const Control *control = request->state;
    if (rule_on_resuming(request, transaction->database)) {
        study_resume(transaction, &control->study, control->drafts);
    }
}

static void go_on_resuming(Request *request) {
    const Control *control = request->state;
    if (control->checked < control->study.total) {
        route_next_slice(request, check_slice, go_on_resuming);
    } else {
        route_write(request, resume, answer);
    }
}

void handle_study_resume(Request *request) {
    if (begin(request) != NULL) {
        request_work(request, prepare_resuming, go_on_resuming);
    }
}

static void delete_rows(Transaction *transaction, void *context) {
    Request *request = context;
    Control *control = request->state;
    if (!rule(request, transaction->database)) {
        return;
    }
    if (job_state_is_final(control->study.state)) {
        study_delete(transaction, &control->study);
    } else {
        control->ruling = NOT_ENDED;
    }
}

static void remove_files(Request *request) {
    const Control *control = request->state;
    if (was_allowed(request)) {
        route_remove_files(request, control->study.first_job, control->study.last_job);
    }
}

void handle_study_delete(Request *request) {
    if (begin(request) != NULL) {
        route_write(request, delete_rows, remove_files);
    }
}
