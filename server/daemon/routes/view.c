#include "server/daemon/routes/view.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "api/size.h"
#include "api/strict.h"
#include "server/daemon/routes/link.h"

static json_t *waiting_to_json(Service *service, const JobRecord *job, const Waiting *waiting) {
    if (job->state != JOB_QUEUED) {
        return *waiting->text != '\0' ? lwfr_strict_text(waiting->text) : json_null();
    }
    Occupancy now = progress_occupancy(&service->progress);
    int slots = service->options.slots;
    double needed = job_bytes_to_write(job->output_bytes, job->progress.fraction);
    if (needed > (double)now.free_bytes) {
        return json_sprintf("It needs about %s on the disk, which has %s free.",
                            lwfr_size_format(needed).text,
                            lwfr_size_format((double)now.free_bytes).text);
    }
    if (*now.pause.text != '\0') {
        return lwfr_strict_text(now.pause.text);
    }
    if (now.cluster_full) {
        return json_sprintf("Slurm has as many jobs as this service may hand it (%" PRId64 ").",
                            service->options.slurm_jobs);
    }
    if (now.slots_in_use >= slots) {
        return slots == 1 ? json_string("The only slot is in use.")
                          : json_sprintf("All %d slots are in use.", slots);
    }
    if (now.first_job == job->id && now.lacks_disk) {
        return json_string(
            "It is next, and needs room on the disk that running jobs may yet fill.");
    }
    if (now.first_job != 0 && now.lacks_disk) {
        return json_sprintf("Job %" PRId64 " is ahead of it, and waits for room on the disk.",
                            now.first_job);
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

/* The job is written as text, and what is stored as JSON goes out as it is. Building and dumping a
 * tree would cost more than all the rest of a request. */
static void add_stored(Text *text, const char *key, const char *json) {
    text_add(text, ",\"");
    text_add(text, key);
    text_add(text, "\":");
    text_add(text, json != NULL ? json : "null");
}

static void add_new(Text *text, const char *key, json_t *value) {
    add_stored(text, key, "");
    text_add_json(text, value, 0);
    json_decref(value);
}

static void add_time(Text *text, const char *key, int64_t milliseconds) {
    if (milliseconds == 0) {
        add_stored(text, key, NULL);
        return;
    }
    struct tm parts;
    gmtime_r(&(time_t){milliseconds / 1000}, &parts);
    char json[48];
    size_t size = strftime(json, sizeof json, "\"%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(json + size, sizeof json - size, ".%03dZ\"", (int)(milliseconds % 1000));
    add_stored(text, key, json);
}

/* The numbers came from JSON, so they are finite. */
static void add_progress(Text *text, LwfrProgress progress) {
    char eta[32] = "null";
    char json[192];
    if (progress.eta_seconds >= 0) {
        snprintf(eta, sizeof eta, "%.15g", progress.eta_seconds);
    }
    snprintf(json, sizeof json,
             "{\"fraction\":%.15g,\"time\":%.15g,\"steps\":%" PRId64 ",\"eta_seconds\":%s}",
             progress.fraction, progress.time, progress.steps, eta);
    add_stored(text, "progress", json);
}

static void add_links(Text *text, const Service *service, int64_t id) {
    static const char *const links[][2] = {
        {"{\"self\":\"", "\""},
        {",\"log\":\"", "/log\""},
        {",\"files\":\"", "/files\""},
        {",\"frames\":\"", "/frames\""},
        {",\"archive\":\"", "/archive.zip\"}"},
    };
    json_t *self = view_job_link(service, id);
    add_stored(text, "links", "");
    for (size_t i = 0; i < sizeof links / sizeof *links; i++) {
        text_add(text, links[i][0]);
        text_add(text, json_string_value(self));
        text_add(text, links[i][1]);
    }
    json_decref(self);
}

void view_add_job(Text *text, Service *service, const JobRecord *job, const JobDetails *details) {
    char json[32];
    snprintf(json, sizeof json, "{\"id\":%" PRId64, job->id);
    text_add(text, json);
    add_new(text, "name", lwfr_strict_text(job->name));
    add_stored(text, "tags", job->tags);
    snprintf(json, sizeof json, "%d", job->priority);
    add_stored(text, "priority", json);
    add_new(text, "owner", job->owner != NULL ? lwfr_strict_text(job->owner) : json_null());
    snprintf(json, sizeof json, "%" PRId64, job->study);
    add_stored(text, "study", job->study != 0 ? json : NULL);
    add_stored(text, "state", "\"");
    text_add(text, job_state_names[job->state]);
    text_add(text, "\"");
    LwfrProgress progress = job->progress;
    Condition condition = job->state == JOB_RUNNING
                              ? progress_get(&service->progress, job->id, &progress)
                              : (Condition){0};
    add_new(text, "waiting", waiting_to_json(service, job, &condition.waiting));
    add_stored(text, "stalled", condition.stalled ? "true" : "false");
    add_progress(text, progress);
    snprintf(json, sizeof json, "%d", job->attempt);
    add_stored(text, "attempt", json);
    add_time(text, "created_at", job->created_at);
    add_time(text, "started_at", job->started_at);
    add_time(text, "finished_at", job->finished_at);
    add_new(text, "error", error_to_json(job));
    add_stored(text, "summary", job->summary);
    add_links(text, service, job->id);
    if (details != NULL) {
        add_stored(text, "spec", details->spec);
        add_stored(text, "evaluated", details->evaluated);
    }
    text_add(text, "}");
}

json_t *view_study_link(const Service *service, int64_t id) {
    return link_to(service, "/v1/studies/%" PRId64, id);
}

static void add_values(Text *text, const Grid *grid, int member) {
    add_stored(text, "values", "{");
    for (int a = 0; a < grid->axis_count; a++) {
        const GridAxis *axis = &grid->axes[a];
        json_t *pointer = json_string(axis->pointer);
        text_add(text, a > 0 ? "," : "");
        text_add_json(text, pointer, 0);
        json_decref(pointer);
        text_add(text, ":");
        text_add(text, axis->texts[grid_place(axis, member)]);
    }
    text_add(text, "}");
}

static void add_row(Text *text, const Table *table, int member) {
    JobRecord job;
    const char *state = table_read(table, member, &job);
    char json[64];
    snprintf(json, sizeof json, "{\"job\":%" PRId64 ",\"state\":\"%s\"", job.id, state);
    text_add(text, json);
    add_values(text, &table->grid, member);
    add_new(text, "cells", json_incref(json_array_get(table->cells, (size_t)member)));
    add_new(text, "error", error_to_json(&job));
    add_stored(text, "summary", job.summary);
    static const char *const keys[] = {"orders", "estimates", "extrapolated", "note"};
    json_t *convergence = job.state == JOB_SUCCEEDED ? table_convergence(table, member) : NULL;
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        json_t *value = json_object_get(convergence, keys[i]);
        add_new(text, keys[i], value != NULL ? json_incref(value) : json_null());
    }
    json_decref(convergence);
    text_add(text, "}");
}

static void add_table(Text *text, const Table *table) {
    add_stored(text, "job", table->spec.job);
    add_stored(text, "vary", table->spec.vary);
    add_stored(text, "rows", "[");
    for (int member = 0; member < table->grid.total; member++) {
        text_add(text, member > 0 ? "," : "");
        add_row(text, table, member);
    }
    text_add(text, "]");
}

static json_t *counts_to_json(const StudyRecord *study) {
    json_t *counts = json_pack("{si}", "total", study->total);
    for (int state = 0; state < JOB_STATE_COUNT; state++) {
        json_object_set_new(counts, job_state_names[state], json_integer(study->counts[state]));
    }
    json_object_set_new(counts, "deleted", json_integer(study->deleted));
    return counts;
}

void view_add_study(Text *text, const Service *service, const StudyRecord *study,
                    const Table *table) {
    char json[32];
    snprintf(json, sizeof json, "{\"id\":%" PRId64, study->id);
    text_add(text, json);
    add_new(text, "name", lwfr_strict_text(study->name));
    add_new(text, "description", lwfr_strict_text(study->description));
    add_new(text, "owner", study->owner != NULL ? lwfr_strict_text(study->owner) : json_null());
    add_new(text, "state", json_string(job_state_names[study->state]));
    add_new(text, "counts", counts_to_json(study));
    add_stored(text, "varied", study->varied);
    add_new(text, "mesh", study->mesh != NULL ? lwfr_strict_text(study->mesh) : json_null());
    add_time(text, "created_at", study->created_at);
    add_time(text, "finished_at", study->finished_at);
    add_new(text, "links",
            json_pack("{so so so so}", "self", view_study_link(service, study->id), "table",
                      link_to(service, "/v1/studies/%" PRId64 "/table.csv", study->id), "archive",
                      link_to(service, "/v1/studies/%" PRId64 "/archive.zip", study->id), "jobs",
                      link_to(service, "/v1/jobs?study=%" PRId64, study->id)));
    if (table != NULL) {
        add_table(text, table);
    }
    text_add(text, "}");
}

void view_end_page(Text *text, int64_t next) {
    char end[48] = "],\"next\":null}\n";
    if (next != 0) {
        snprintf(end, sizeof end, "],\"next\":\"%" PRId64 "\"}\n", next);
    }
    text_add(text, end);
}
