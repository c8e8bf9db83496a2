#include "server/daemon/routes/view.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "api/strict.h"
#include "server/daemon/routes/link.h"

static json_t *time_to_json(int64_t milliseconds) {
    if (milliseconds == 0) {
        return json_null();
    }
    struct tm parts;
    gmtime_r(&(time_t){milliseconds / 1000}, &parts);
    char text[48];
    size_t size = strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(text + size, sizeof text - size, ".%03dZ", (int)(milliseconds % 1000));
    return json_string(text);
}

static json_t *waiting_to_json(Service *service, const JobRecord *job) {
    if (job->state != JOB_QUEUED) {
        return json_null();
    }
    Occupancy now = progress_occupancy(&service->progress);
    int slots = service->options.slots;
    if (now.unwritable) {
        return json_string("No job can start while the database cannot be written.");
    }
    if (now.slots_in_use >= slots) {
        return slots == 1 ? json_string("The only slot is in use.")
                          : json_sprintf("All %d slots are in use.", slots);
    }
    if (now.first_job == job->id) {
        return json_sprintf("It is next, and needs %d slots, with %d free so far.", now.first_slots,
                            slots - now.slots_in_use);
    }
    if (now.first_job != 0) {
        return json_sprintf("Job %" PRId64 " is ahead of it, and waits for %d slots.",
                            now.first_job, now.first_slots);
    }
    return json_string("It starts as soon as its turn comes.");
}

static json_t *progress_to_json(LwfrProgress progress) {
    return json_pack("{sf sf sI so}", "fraction", progress.fraction, "time", progress.time, "steps",
                     (json_int_t)progress.steps, "eta_seconds",
                     progress.eta_seconds < 0 ? json_null() : json_real(progress.eta_seconds));
}

static json_t *error_to_json(const JobRecord *job) {
    if (job->error_code == NULL) {
        return json_null();
    }
    return json_pack("{ss so}", "code", job->error_code, "message",
                     lwfr_strict_text(job->error_message));
}

json_t *view_job_link(const Service *service, int64_t id) {
    return link_to(service, "/v1/jobs/%" PRId64, id);
}

static json_t *links_to_json(const Service *service, int64_t id) {
    return json_pack("{so so so so so}", "self", view_job_link(service, id), "log",
                     link_to(service, "/v1/jobs/%" PRId64 "/log", id), "files",
                     link_to(service, "/v1/jobs/%" PRId64 "/files", id), "frames",
                     link_to(service, "/v1/jobs/%" PRId64 "/frames", id), "archive",
                     link_to(service, "/v1/jobs/%" PRId64 "/archive.zip", id));
}

/* What is stored as JSON goes out as it is: parsing it again would cost more than all the rest. */
static void add_stored(Text *text, const char *key, const char *json) {
    text_add(text, ",\"");
    text_add(text, key);
    text_add(text, "\":");
    text_add(text, json != NULL ? json : "null");
}

static void add_new(Text *text, const char *key, json_t *value) {
    add_stored(text, key, "");
    text_add_json(text, value, JSON_REAL_PRECISION(DBL_DIG));
    json_decref(value);
}

void view_add_job(Text *text, Service *service, const JobRecord *job, const char *spec) {
    char start[32];
    snprintf(start, sizeof start, "{\"id\":%" PRId64, job->id);
    text_add(text, start);
    add_new(text, "name", lwfr_strict_text(job->name));
    add_stored(text, "tags", job->tags);
    add_new(text, "owner", job->owner != NULL ? lwfr_strict_text(job->owner) : json_null());
    add_new(text, "state", json_string(job_state_names[job->state]));
    add_new(text, "waiting", waiting_to_json(service, job));
    LwfrProgress progress = job->progress;
    bool stalled =
        job->state == JOB_RUNNING && progress_get(&service->progress, job->id, &progress);
    add_stored(text, "stalled", stalled ? "true" : "false");
    add_new(text, "progress", progress_to_json(progress));
    add_new(text, "attempt", json_integer(job->attempt));
    add_new(text, "created_at", time_to_json(job->created_at));
    add_new(text, "started_at", time_to_json(job->started_at));
    add_new(text, "finished_at", time_to_json(job->finished_at));
    add_new(text, "error", error_to_json(job));
    add_stored(text, "summary", job->summary);
    add_new(text, "links", links_to_json(service, job->id));
    if (spec != NULL) {
        add_stored(text, "spec", spec);
    }
    text_add(text, "}");
}
