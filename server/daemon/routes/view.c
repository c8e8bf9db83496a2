#include "server/daemon/routes/view.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "api/size.h"
#include "api/strict.h"
#include "server/daemon/routes/link.h"

static json_t *why_queued(Service *service, const JobRecord *job) {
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

json_t *view_job_link(const Service *service, int64_t id) {
    return link_to(service, "/v1/jobs/%" PRId64, id);
}

/* The job is written as text, and what is stored as JSON goes out as it is. Building and dumping a
 * tree, or even printf, would cost more than all the rest of a request. */
static inline void add_key(Text *text, const char *key) {
    text_add(text, ",\"");
    text_add(text, key);
    text_add(text, "\":");
}

static inline void add_stored(Text *text, const char *key, const char *json) {
    add_key(text, key);
    text_add(text, json != NULL ? json : "null");
}

static void add_new(Text *text, const char *key, json_t *value) {
    add_key(text, key);
    text_add_json(text, value, 0);
    json_decref(value);
}

static inline void add_string(Text *text, const char *key, const char *string) {
    add_key(text, key);
    text_add_quoted(text, string);
}

static inline void add_integer(Text *text, const char *key, int64_t value) {
    add_key(text, key);
    text_add_integer(text, value, 1);
}

static void add_time(Text *text, const char *key, int64_t milliseconds) {
    if (milliseconds == 0) {
        add_stored(text, key, NULL);
        return;
    }
    struct tm parts;
    gmtime_r(&(time_t){milliseconds / 1000}, &parts);
    const int values[] = {parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                          parts.tm_hour,        parts.tm_min,     parts.tm_sec};
    add_key(text, key);
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        text_add_bytes(text, &"\"--T::"[i], 1);
        text_add_integer(text, values[i], 2);
    }
    text_add(text, ".");
    text_add_integer(text, milliseconds % 1000, 3);
    text_add(text, "Z\"");
}

/* The numbers came from JSON, so they are finite. */
static void add_number(Text *text, double value) {
    if (value == 0 || value == 1) {
        text_add(text, value == 0 ? "0" : "1");
        return;
    }
    char digits[32];
    strfromd(digits, sizeof digits, "%.15g", value);
    text_add(text, digits);
}

static void add_progress(Text *text, LwfrProgress progress) {
    add_stored(text, "progress", "{\"fraction\":");
    add_number(text, progress.fraction);
    add_key(text, "time");
    add_number(text, progress.time);
    add_integer(text, "steps", progress.steps);
    add_key(text, "eta_seconds");
    if (progress.eta_seconds >= 0) {
        add_number(text, progress.eta_seconds);
    } else {
        text_add(text, "null");
    }
    text_add(text, "}");
}

static void add_error(Text *text, const JobRecord *job) {
    if (job->error_code == NULL) {
        add_stored(text, "error", NULL);
        return;
    }
    add_stored(text, "error", "{\"code\":");
    text_add_quoted(text, job->error_code);
    add_string(text, "message", job->error_message);
    text_add(text, "}");
}

static void add_links(Text *text, const Service *service, int64_t id) {
    static const char *const links[][2] = {
        {"{\"self\":\"", "\""},
        {",\"log\":\"", "/log\""},
        {",\"files\":\"", "/files\""},
        {",\"frames\":\"", "/frames\""},
        {",\"archive\":\"", "/archive.zip\"}"},
    };
    add_key(text, "links");
    for (size_t i = 0; i < sizeof links / sizeof *links; i++) {
        text_add(text, links[i][0]);
        link_add_job(text, service, id);
        text_add(text, links[i][1]);
    }
}

void view_add_job(Text *text, Service *service, const JobRecord *job, const JobDetails *details) {
    enum { USUAL_BYTES = 4096 };
    text_reserve(text, USUAL_BYTES);
    text_add(text, "{\"id\":");
    text_add_integer(text, job->id, 1);
    add_string(text, "name", job->name);
    add_stored(text, "tags", job->tags);
    add_integer(text, "priority", job->priority);
    add_string(text, "owner", job->owner);
    if (job->study != 0) {
        add_integer(text, "study", job->study);
    } else {
        add_stored(text, "study", NULL);
    }
    add_string(text, "state", job_state_names[job->state]);
    LwfrProgress progress = job->progress;
    Condition condition = job->state == JOB_RUNNING
                              ? progress_get(&service->progress, job->id, &progress)
                              : (Condition){0};
    if (job->state == JOB_QUEUED) {
        add_new(text, "waiting", why_queued(service, job));
    } else {
        const char *waiting = condition.waiting.text;
        add_string(text, "waiting", *waiting != '\0' ? waiting : NULL);
    }
    add_stored(text, "stalled", condition.stalled ? "true" : "false");
    add_progress(text, progress);
    add_integer(text, "attempt", job->attempt);
    add_time(text, "created_at", job->created_at);
    add_time(text, "started_at", job->started_at);
    add_time(text, "finished_at", job->finished_at);
    add_error(text, job);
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
        text_add(text, a > 0 ? "," : "");
        text_add_quoted(text, axis->pointer);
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
    add_error(text, &job);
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
    text_add(text, "{\"id\":");
    text_add_integer(text, study->id, 1);
    add_string(text, "name", study->name);
    add_string(text, "description", study->description);
    add_string(text, "owner", study->owner);
    add_string(text, "state", job_state_names[study->state]);
    add_new(text, "counts", counts_to_json(study));
    add_stored(text, "varied", study->varied);
    add_string(text, "mesh", study->mesh);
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
