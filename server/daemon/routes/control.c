/* Cancelling, resuming and deleting a job. Each decides inside its write, where the job cannot
 * change, and explains afterwards. */
#include <inttypes.h>
#include <stdlib.h>

#include "server/daemon/http/access.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/routes/admission.h"
#include "server/daemon/routes/job.h"

typedef enum { ALLOWED, NO_JOB, NOT_OWNER, WRONG_STATE, QUEUE_FULL } Ruling;

typedef struct {
    unsigned states; /* a bit for each that allows it */
    const char *rule;
} Action;

static const Action cancelling = {~0U, ""};
static const Action resuming = {1U << JOB_FAILED | 1U << JOB_CANCELLED,
                                "Only a failed or cancelled job can be resumed."};
static const Action deleting = {1U << JOB_SUCCEEDED | 1U << JOB_FAILED | 1U << JOB_CANCELLED,
                                "Cancel it before deleting it."};

typedef struct {
    JobReply reply;
    const Action *action;
    Ruling ruling;
    JobState state;
    JobDraft draft; /* for resuming */
} Control;

static void clear_control(void *state) {
    Control *control = state;
    job_draft_clear(&control->draft);
}

static Control *begin(Request *request, const Action *action) {
    Control *control = request_keep(request, sizeof *control, clear_control);
    control->action = action;
    return control;
}

/* Returns whether the action is allowed. */
static bool rule(Request *request, Database *database) {
    Control *control = request->state;
    JobRecord job;
    if (!job_read(database, request->id, &job)) {
        control->ruling = NO_JOB;
    } else if (!access_may_change(request, job.owner)) {
        control->ruling = NOT_OWNER;
    } else {
        control->state = job.state;
        control->ruling = (control->action->states >> job.state & 1) != 0 ? ALLOWED : WRONG_STATE;
    }
    return control->ruling == ALLOWED;
}

/* False if it has replied with a problem. */
static bool was_allowed(Request *request) {
    const Control *control = request->state;
    switch (control->ruling) {
    case ALLOWED:
        return true;
    case NO_JOB:
        route_reply_no_job(request);
        break;
    case NOT_OWNER:
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "Job %" PRId64 " is not yours. Only its owner or an admin may change it.",
                      request->id);
        break;
    case WRONG_STATE:
        reply_problem(request, MHD_HTTP_CONFLICT, "Job %" PRId64 " %s %s. %s", request->id,
                      job_state_is_final(control->state) ? "has" : "is",
                      job_state_names[control->state], control->action->rule);
        break;
    case QUEUE_FULL:
        admission_reply_full(request, 1);
        break;
    }
    return false;
}

static void answer(Request *request) {
    if (was_allowed(request)) {
        route_reply_job(request);
    }
}

static void cancel(Transaction *transaction, void *context) {
    Request *request = context;
    if (rule(request, transaction->database)) {
        job_cancel(transaction, request->id);
    }
}

void handle_cancel(Request *request) {
    if (route_prepare_job_reply(request, &begin(request, &cancelling)->reply, MHD_HTTP_OK)) {
        route_write(request, cancel, answer);
    }
}

static void make_draft(Request *request) {
    Control *control = request->state;
    Database *database = store_read_begin(request->service->store);
    json_t *spec =
        rule(request, database) ? json_loads(job_read_spec(database, request->id), 0, NULL) : NULL;
    json_t *resources = route_end_read(request, database) && was_allowed(request)
                            ? admission_read_resources(request)
                            : NULL;
    if (resources != NULL) {
        admission_amend(spec, resources);
        json_decref(resources);
        Text text = {0};
        text_add_json(&text, spec, 0);
        LwfrJob *job = admission_read(request, &text);
        free(text.data);
        if (job != NULL) {
            control->draft = job_draft_make(job, NULL);
            lwfr_job_destroy(job);
        }
    }
    json_decref(spec);
}

static void resume(Transaction *transaction, void *context) {
    Request *request = context;
    Control *control = request->state;
    if (!rule(request, transaction->database)) {
        return;
    }
    if (!admission_has_room(request, transaction->database, 1)) {
        control->ruling = QUEUE_FULL;
    } else {
        job_resume(transaction, request->id, &control->draft);
    }
}

static void store_draft(Request *request) {
    route_write(request, resume, answer);
}

void handle_resume(Request *request) {
    if (route_prepare_job_reply(request, &begin(request, &resuming)->reply, MHD_HTTP_OK)) {
        request_work(request, make_draft, store_draft);
    }
}

static void delete_row(Transaction *transaction, void *context) {
    Request *request = context;
    if (rule(request, transaction->database)) {
        job_delete(transaction, request->id);
    }
}

static void remove_files(Request *request) {
    if (was_allowed(request)) {
        route_remove_files(request, request->id, request->id);
    }
}

void handle_delete(Request *request) {
    begin(request, &deleting);
    route_write(request, delete_row, remove_files);
}
