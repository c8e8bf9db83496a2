/* The text format of Prometheus. No user's text gets into it, so nothing needs escaping. */
#include <stdlib.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/record.h"
#include "server/daemon/routes/routes.h"
#include "server/daemon/routes/storage.h"
#include "solver/version.h"

#define MEDIA_PROMETHEUS "text/plain; version=0.0.4; charset=utf-8"

static void add_and_free(Text *text, char *lines) {
    text_add(text, lines);
    free(lines);
}

static void add_family(Text *text, const char *name, const char *type, const char *help) {
    add_and_free(text, memory_format("# HELP %s %s\n# TYPE %s %s\n", name, help, name, type));
}

static void add_labelled(Text *text, const char *name, const char *label, const char *key,
                         int64_t value) {
    add_and_free(text, memory_format("%s{%s=\"%s\"} %lld\n", name, label, key, (long long)value));
}

static void add_single(Text *text, const char *name, const char *type, const char *help,
                       double value) {
    add_family(text, name, type, help);
    add_and_free(text, memory_format("%s %.16g\n", name, value));
}

static void add_gauge(Text *text, const char *name, const char *help, int64_t value) {
    add_single(text, name, "gauge", help, (double)value);
}

static void add_queue(Text *text, Service *service, Database *database) {
    add_family(text, "lwfr_jobs", "gauge", "Stored jobs, by state.");
    for (JobState state = 0; state < JOB_STATE_COUNT; state++) {
        add_labelled(text, "lwfr_jobs", "state", job_state_names[state],
                     job_count(database, state));
    }
    add_gauge(text, "lwfr_queue_limit", "How many jobs may wait.", service->options.max_queue);
    add_gauge(text, "lwfr_slots", "Cores that jobs may use at once.", service->options.slots);
    add_gauge(text, "lwfr_slots_in_use", "Cores that running jobs have taken.",
              progress_occupancy(&service->progress).slots_in_use);
}

static void add_traffic(Text *text, const Traffic *traffic) {
    static const char *const classes[] = {[2] = "2xx", "3xx", "4xx", "5xx"};
    add_family(text, "lwfr_http_responses_total", "counter", "Replies, by class of status.");
    for (int digit = 2; digit <= 5; digit++) {
        add_labelled(text, "lwfr_http_responses_total", "class", classes[digit],
                     traffic->replies[digit]);
    }
    add_gauge(text, "lwfr_http_connections", "Open connections.", traffic->connections);
}

static double seconds_of(uv_timeval_t time) {
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

/* What the system will not tell is left out. */
static void add_resources(Text *text, Service *service) {
    int64_t free_bytes = progress_occupancy(&service->progress).free_bytes;
    if (free_bytes != INT64_MAX) {
        add_gauge(text, "lwfr_data_free_bytes", "Room left for results.", free_bytes);
    }
    size_t resident = 0;
    if (uv_resident_set_memory(&resident) == 0) {
        add_gauge(text, "process_resident_memory_bytes", "The daemon's memory, without workers.",
                  (int64_t)resident);
    }
    uv_rusage_t usage;
    if (uv_getrusage(&usage) == 0) {
        add_single(text, "process_cpu_seconds_total", "counter",
                   "The daemon's processor time, without workers.",
                   seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime));
    }
    add_gauge(text, "process_start_time_seconds", "When the daemon started, since 1970.",
              service->started_at);
}

static void reply_metrics(Request *request) {
    Service *service = request->service;
    Text text = {0};
    add_family(&text, "lwfr_build_info", "gauge", "Always 1; the label has the version.");
    add_labelled(&text, "lwfr_build_info", "version", LWFR_VERSION, 1);
    Database *database = store_read_begin(service->store);
    add_queue(&text, service, database);
    if (route_end_read(request, database)) {
        add_traffic(&text, request->state);
        add_resources(&text, service);
        reply_text(request, MHD_HTTP_OK, MEDIA_PROMETHEUS, &text);
    }
    free(text.data);
}

/* Only the loop may read the traffic, so the pool gets a copy. */
void handle_metrics(Request *request) {
    Traffic *traffic = request_keep(request, sizeof *traffic, NULL);
    *traffic = request->service->traffic;
    request_work(request, reply_metrics, NULL);
}
