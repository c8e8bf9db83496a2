#include "server/daemon/routes/subject.h"

#include <inttypes.h>
#include <string.h>

#include "server/daemon/limits.h"
#include "server/daemon/routes/view.h"

bool subject_is_study(const Request *request) {
    static const char studies[] = "/v1/studies";
    return strncmp(request->route->path, studies, strlen(studies)) == 0;
}

const char *subject_noun(const Request *request) {
    return subject_is_study(request) ? "study" : "job";
}

bool subject_read(const Request *request, Database *database, Subject *subject) {
    *subject = (Subject){.is_study = subject_is_study(request)};
    JobRecord job;
    StudyRecord *study = &subject->study;
    if (subject->is_study && study_read(database, request->id, study)) {
        subject->owner = study->owner;
        subject->state = study->state;
        subject->first_job = study->first_job;
        subject->last_job = study->last_job;
        subject->resumable = study->counts[JOB_FAILED] + study->counts[JOB_CANCELLED];
    } else if (!subject->is_study && job_read(database, request->id, &job)) {
        subject->owner = job.owner;
        subject->state = job.state;
        subject->first_job = subject->last_job = job.id;
        subject->resumable = job_state_is_resumable(job.state);
    }
    return subject->first_job != 0;
}

void subject_reply_missing(Request *request, const char *noun, int64_t id) {
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no %s %" PRId64 ".", noun, id);
}

bool subject_end_read(Request *request, Database *database, bool found, const char *noun,
                      int64_t id) {
    if (!route_end_read(request, database)) {
        return false;
    }
    if (!found) {
        subject_reply_missing(request, noun, id);
    }
    return found;
}

static void clear_reply(void *state) {
    route_check_clear(&((SubjectReply *)state)->check);
}

void *subject_keep(Request *request, size_t size) {
    return request_keep(request, size, clear_reply);
}

bool subject_prepare_reply(Request *request, SubjectReply *reply, unsigned status) {
    *reply = (SubjectReply){
        .reply_now = subject_is_study(request) ? route_reply_study_now : route_reply_job_now,
        .status = status,
        .with_rows = true,
    };
    return query_number(request, "wait", 0, LIMIT_WAIT_SECONDS, &reply->seconds) &&
           query_boolean(request, "rows", &reply->with_rows);
}

static void on_job_change(void *request, Change change) {
    if (change.kind == CHANGE_ENDED) {
        request_wake(request);
    }
}

/* One write may end thousands of members, and one look at the study does for them all. */
static void on_study_change(void *context, Change change) {
    Request *request = context;
    if (change.study == request->id && change.kind == CHANGE_ENDED) {
        request_wake_soon(request);
    }
}

static void on_woken(Request *request) {
    SubjectReply *reply = request->state;
    changes_forget(&reply->listener);
    reply->seconds -= (double)(uv_now(request->service->loop) - reply->slept_at) / 1e3;
    subject_reply(request);
}

/* Changes are announced on the loop, so none can slip in between the look and the listening. */
void subject_reply(Request *request) {
    SubjectReply *reply = request->state;
    if (reply->seconds <= 0 || request_should_end(request)) {
        reply->reply_now(request);
        return;
    }
    Database *database = store_read_begin(request->service->store);
    Subject subject;
    bool found = subject_read(request, database, &subject);
    if (!subject_end_read(request, database, found, subject_noun(request), request->id)) {
        return;
    }
    if (job_state_is_final(subject.state)) {
        reply->reply_now(request);
        return;
    }
    reply->slept_at = uv_now(request->service->loop);
    reply->listener = (Listener){
        .job = subject.is_study ? CHANGES_EVERY_JOB : request->id,
        .hear = subject.is_study ? on_study_change : on_job_change,
        .context = request,
    };
    changes_listen(&request->service->changes, &reply->listener);
    request_sleep(request, reply->seconds, on_woken);
}

void subject_reply_json(Request *request, Text *text) {
    const SubjectReply *reply = request->state;
    text_add(text, "\n");
    reply_text(request, reply->status, MEDIA_JSON, text);
    if (reply->status == MHD_HTTP_CREATED) {
        json_t *link = subject_is_study(request) ? view_study_link(request->service, request->id)
                                                 : view_job_link(request->service, request->id);
        reply_header(request, MHD_HTTP_HEADER_LOCATION, json_string_value(link));
        json_decref(link);
    }
}
