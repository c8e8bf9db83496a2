/* Cancelling, resuming and deleting a job. Each decides inside its write, where the job cannot
 * change, and explains afterwards. */
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "api/json/decode.h"
#include "server/daemon/http/access.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/jobs/remains.h"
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
        admission_reply_full(request);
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

/* Keys may come in any letter case, and the spec has them in lower case. */
static void replace_keys(json_t *resources, json_t *given) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (given, key, value) {
        char *folded = text_fold_case(key);
        json_object_del(resources, folded);
        free(folded);
    }
    json_object_update(resources, given);
}

static void amend(json_t *spec, json_t *body, LwfrMistakes *mistakes) {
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
            replace_keys(json_object_get(spec, "resources"), value);
        } else if (!json_is_null(value)) {
            lwfr_mistakes_add(mistakes, "/resources",
                              "expected an object, such as {\"wall_seconds\": 3600}");
        }
    }
}

/* False if it has replied with a problem. */
static bool apply_body(Request *request, json_t *spec) {
    if (request->body.size == 0) {
        return true;
    }
    LwfrMistakes mistakes = {0};
    json_t *body = lwfr_json_decode(request->body.data, request->body.size, &mistakes);
    LwfrVerdict verdict = body != NULL ? LWFR_JOB_INVALID : LWFR_JOB_MALFORMED;
    if (body != NULL) {
        amend(spec, body, &mistakes);
        json_decref(body);
    }
    if (lwfr_mistakes_any(&mistakes)) {
        admission_refuse(request, mistakes.no_memory ? LWFR_JOB_NO_MEMORY : verdict, mistakes.list);
        return false;
    }
    return true;
}

static void make_draft(Request *request) {
    Control *control = request->state;
    Database *database = store_read_begin(request->service->store);
    json_t *spec =
        rule(request, database) ? json_loads(job_read_spec(database, request->id), 0, NULL) : NULL;
    if (route_end_read(request, database) && was_allowed(request) && apply_body(request, spec)) {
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
    if (admission_queue_is_full(request, transaction->database)) {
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

static void reply_gone(Request *request) {
    reply_empty(request, MHD_HTTP_NO_CONTENT);
}

static void on_removed(void *request) {
    request_continue(request, reply_gone);
}

static void remove_files(Request *request) {
    if (was_allowed(request)) {
        request_defer(request);
        remains_remove(request->service, request->id, on_removed, request);
    }
}

void handle_delete(Request *request) {
    begin(request, &deleting);
    route_write(request, delete_row, remove_files);
}
