#include "server/daemon/routes/job.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/jobs/folder.h"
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

static void reply_now(Request *request) {
    const JobReply *reply = request->state;
    Database *database = store_read_begin(request->service->store);
    JobRecord job;
    Text text = {0};
    bool found = job_read(database, request->id, &job);
    if (found) {
        view_add_job(&text, request->service, &job, job_read_spec(database, job.id));
        text_add(&text, "\n");
    }
    if (!end_job_read(request, database, found)) {
        free(text.data);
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
