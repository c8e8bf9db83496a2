#include "server/daemon/routes/job.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/jobs/folder.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/routes/routes.h"
#include "server/daemon/routes/view.h"

/* The record's strings are not to be used. */
static bool find_record(Request *request, JobRecord *job) {
    Database *database = store_read_begin(request->service->store);
    return subject_end_read(request, database, job_read(database, request->id, job), "job",
                            request->id);
}

bool route_find_job(Request *request, JobState *state) {
    JobRecord job = {0};
    bool found = find_record(request, &job);
    *state = job.state;
    return found;
}

/* A job that is queued, or is only just starting, gets its folder anew. */
static bool must_have_files(Service *service, const JobRecord *job) {
    LwfrProgress progress = {0};
    if (job->state == JOB_RUNNING) {
        progress_get(&service->progress, job->id, &progress);
    }
    return job_state_is_final(job->state) ? job->events_read > 0 : progress.steps > 0;
}

char *route_find_folder(Request *request) {
    JobRecord job;
    if (!find_record(request, &job)) {
        return NULL;
    }
    char *folder = folder_path(&request->service->data, request->id);
    if (!must_have_files(request->service, &job) || !folder_has_vanished(folder)) {
        return folder;
    }
    free(folder);
    /* A job that was deleted just now gets its 404. */
    if (find_record(request, &job)) {
        reply_problem(
            request, MHD_HTTP_GONE,
            "The files of job %" PRId64 " have vanished: jobs/%" PRId64
            " in the data folder is missing or empty. Restore it from a backup, or submit "
            "the job again.",
            job.id, job.id);
    }
    return NULL;
}

void route_reply_unreadable(Request *request, const char *what) {
    reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "The job's %s cannot be read: %s.", what,
                  strerror(errno));
}

static void reply_with_job(Request *request, bool may_evaluate);

static void reply_evaluated(Request *request) {
    reply_with_job(request, false);
}

static void set_evaluated(Transaction *transaction, void *context) {
    const Request *request = context;
    const SubjectReply *reply = request->state;
    job_set_evaluated(transaction, request->id, reply->check.answer.json);
}

/* Reading goes on while the database cannot be written. */
static void on_evaluated_stored(void *request, const LwfrError *failure) {
    (void)failure;
    request_continue(request, reply_evaluated);
}

static void store_evaluated(Request *request) {
    request_defer(request);
    store_write(request->service->store, set_evaluated, on_evaluated_stored, request);
}

/* A job that release 1 stored is evaluated when it is first read. */
static void reply_with_job(Request *request, bool may_evaluate) {
    const SubjectReply *reply = request->state;
    Database *database = store_read_begin(request->service->store);
    JobRecord job;
    JobDetails details = {0};
    Text text = {0};
    bool found =
        job_read(database, request->id, &job) && job_read_details(database, job.id, &details);
    bool evaluates = found && details.evaluated == NULL && may_evaluate;
    if (evaluates) {
        route_check_prepare(request, CHECK_EVALUATE,
                            &(Text){.data = (char *)details.spec, .size = strlen(details.spec)});
    } else if (found) {
        details.evaluated =
            details.evaluated != NULL ? details.evaluated : reply->check.answer.json;
        view_add_job(&text, request->service, &job, &details);
    }
    if (!subject_end_read(request, database, found, "job", request->id)) {
        free(text.data);
    } else if (evaluates) {
        route_check_run(request, store_evaluated);
    } else {
        subject_reply_json(request, &text);
    }
}

void route_reply_job_now(Request *request) {
    reply_with_job(request, true);
}

/* The others need what only the loop knows, or can do. */
static void reply_if_ended(Request *request) {
    Database *database = store_read_begin(request->service->store);
    JobRecord job;
    JobDetails details = {0};
    Text text = {0};
    if (job_read(database, request->id, &job) && job_state_is_final(job.state) &&
        job_read_details(database, job.id, &details) && details.evaluated != NULL) {
        view_add_job(&text, request->service, &job, &details);
    }
    if (route_end_read(request, database) && text.data != NULL) {
        subject_reply_json(request, &text);
    }
    free(text.data);
}

/* An old job's rows are seldom in the cache, so they are read off the loop. Those of one that runs,
 * or is waited for, are at hand. */
void handle_read_job(Request *request) {
    SubjectReply *reply = subject_keep(request, sizeof *reply);
    if (!subject_prepare_reply(request, reply, MHD_HTTP_OK)) {
        return;
    }
    LwfrProgress progress = {0};
    progress_get(&request->service->progress, request->id, &progress);
    if (progress.steps > 0 || reply->seconds > 0) {
        subject_reply(request);
    } else {
        request_look_up(request, reply_if_ended, subject_reply);
    }
}
