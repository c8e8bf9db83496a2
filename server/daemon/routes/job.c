#include "server/daemon/routes/job.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/evaluated.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/limits.h"
#include "server/daemon/routes/view.h"

void route_reply_no_job(Request *request) {
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no job %" PRId64 ".", request->id);
}

static bool end_job_read(Request *request, Database *database, bool found) {
    if (!route_end_read(request, database)) {
        return false;
    }
    if (!found) {
        route_reply_no_job(request);
    }
    return found;
}

bool route_find_job(Request *request, JobState *state) {
    Database *database = store_read_begin(request->service->store);
    JobRecord job = {0};
    bool found = job_read(database, request->id, &job);
    *state = job.state;
    return end_job_read(request, database, found);
}

char *route_find_folder(Request *request) {
    JobState state = JOB_QUEUED;
    return route_find_job(request, &state) ? folder_path(&request->service->data, request->id)
                                           : NULL;
}

void route_reply_unreadable(Request *request, const char *what) {
    reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "The job's %s cannot be read: %s.", what,
                  strerror(errno));
}

static Step reply_now;

static void evaluate(Request *request) {
    JobReply *reply = request->state;
    Database *database = store_read_begin(request->service->store);
    const char *stored = job_read_spec(database, request->id);
    char *spec = memory_format("%s", stored != NULL ? stored : "");
    if (route_end_read(request, database)) {
        LwfrJob *job = NULL;
        json_t *mistakes = NULL;
        lwfr_job_read(spec, strlen(spec), &job, &mistakes);
        json_t *evaluated = job != NULL ? lwfr_evaluated_to_json(job) : json_null();
        Text text = {0};
        text_add_json(&text, memory_require(evaluated), 0);
        reply->evaluated = text.data;
        json_decref(evaluated);
        json_decref(mistakes);
        lwfr_job_destroy(job);
    }
    free(spec);
}

static void set_evaluated(Transaction *transaction, void *context) {
    const Request *request = context;
    const JobReply *reply = request->state;
    job_set_evaluated(transaction, request->id, reply->evaluated);
}

/* Reading goes on while the database cannot be written. */
static void on_evaluated_stored(void *context, const LwfrError *failure) {
    (void)failure;
    Request *request = context;
    JobReply *reply = request->state;
    request_continue(request, reply_now);
    free(reply->evaluated);
}

static void store_evaluated(Request *request) {
    request_defer(request);
    store_write(request->service->store, set_evaluated, on_evaluated_stored, request);
}

static void reply_now(Request *request) {
    const JobReply *reply = request->state;
    Database *database = store_read_begin(request->service->store);
    JobRecord job;
    Text text = {0};
    JobDetails details = {0};
    bool found =
        job_read(database, request->id, &job) && job_read_details(database, job.id, &details);
    details.evaluated = details.evaluated != NULL ? details.evaluated : reply->evaluated;
    if (found && details.evaluated != NULL) {
        view_add_job(&text, request->service, &job, &details);
        text_add(&text, "\n");
    }
    if (!end_job_read(request, database, found)) {
        free(text.data);
        return;
    }
    if (text.data == NULL) {
        request_work(request, evaluate, store_evaluated);
        return;
    }
    reply_text(request, reply->status, MEDIA_JSON, &text);
    if (reply->status == MHD_HTTP_CREATED) {
        json_t *link = view_job_link(request->service, request->id);
        reply_header(request, MHD_HTTP_HEADER_LOCATION, json_string_value(link));
        json_decref(link);
    }
}

static void on_change(void *request, Change change) {
    if (change.kind == CHANGE_ENDED) {
        request_wake(request);
    }
}

static void on_woken(Request *request) {
    JobReply *reply = request->state;
    changes_forget(&reply->listener);
    reply_now(request);
}

/* Changes are announced on the loop, so none can slip in between the look and the listening. */
void route_reply_job(Request *request) {
    JobReply *reply = request->state;
    JobState state = JOB_QUEUED;
    if (reply->seconds > 0 && !route_find_job(request, &state)) {
        return;
    }
    if (reply->seconds == 0 || job_state_is_final(state)) {
        reply_now(request);
        return;
    }
    reply->listener = (Listener){.job = request->id, .hear = on_change, .context = request};
    changes_listen(&request->service->changes, &reply->listener);
    request_sleep(request, reply->seconds, on_woken);
}

bool route_prepare_job_reply(Request *request, JobReply *reply, unsigned status) {
    *reply = (JobReply){.status = status};
    return query_number(request, "wait", 0, LIMIT_WAIT_SECONDS, &reply->seconds);
}

void handle_job(Request *request) {
    JobReply *reply = request_keep(request, sizeof *reply, NULL);
    if (route_prepare_job_reply(request, reply, MHD_HTTP_OK)) {
        route_reply_job(request);
    }
}
