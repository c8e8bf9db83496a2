#include "server/daemon/scheduler/report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "api/summary.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/folder.h"

#define WORKER_LOST "worker_lost"

enum { MAX_SUMMARY_BYTES = 4 << 20, LAST_WORDS_BYTES = 300 };

/* An earlier attempt's failure was recorded already, and the job has been resumed since. */
static void take(Report *report, const LwfrEvent *event) {
    bool is_current = report->offset > report->earlier;
    report->compiling = is_current && event->type == LWFR_EVENT_COMPILING;
    if (event->type == LWFR_EVENT_STARTED) {
        report->has_verdict = false;
    } else if (event->type == LWFR_EVENT_PROGRESS) {
        report->progress = event->progress;
    } else if (event->type == LWFR_EVENT_SUCCEEDED ||
               (is_current &&
                (event->type == LWFR_EVENT_FAILED || event->type == LWFR_EVENT_STOPPED))) {
        report->has_verdict = true;
        report->verdict = *event;
    }
}

void report_update(Report *report, const char *folder) {
    /* Opening it anew each time is what makes a network file system show the new lines. */
    char *path = memory_format("%s/" LWFR_EVENTS_FILE, folder);
    FILE *events = fopen(path, "re");
    free(path);
    if (events == NULL) {
        return;
    }
    struct stat status;
    if (fstat(fileno(events), &status) == 0) {
        report->heartbeat = (int64_t)status.st_mtim.tv_sec * 1000000000 + status.st_mtim.tv_nsec;
    }
    char *line = NULL;
    size_t capacity = 0;
    ssize_t size = 0;
    fseeko(events, report->offset, SEEK_SET);
    while ((size = getline(&line, &capacity, events)) > 0 && line[size - 1] == '\n') {
        report->offset += size;
        LwfrEvent event;
        if (lwfr_event_parse(line, (size_t)size, &event)) {
            take(report, &event);
        }
    }
    free(line);
    fclose(events);
}

/* The text is kept rather than what it parses to, so that its numbers stay as they are written. */
static char *read_summary(const char *folder) {
    char *text = folder_read_end(folder, LWFR_SUMMARY_FILE, MAX_SUMMARY_BYTES);
    json_t *parsed = text != NULL ? json_loads(text, 0, NULL) : NULL;
    if (!json_is_object(parsed)) {
        free(text);
        text = NULL;
    }
    json_decref(parsed);
    return text;
}

void report_complete(Report *report, const char *folder) {
    report_update(report, folder);
    if (!report->has_verdict || report->verdict.type == LWFR_EVENT_STOPPED) {
        return;
    }
    report->summary = read_summary(folder);
    if (report->verdict.type == LWFR_EVENT_SUCCEEDED && report->summary == NULL) {
        report_failure(report, lwfr_status_name(LWFR_STORAGE),
                       "the run ended, but its " LWFR_SUMMARY_FILE " cannot be read");
    }
}

void report_begin(Report *report, const char *folder) {
    report->earlier = INT64_MAX;
    report_complete(report, folder);
    report->earlier = report->offset;
    report->progress.eta_seconds = -1;
}

void report_lost_worker(Report *report, const char *folder, const char *cause) {
    LwfrError error;
    if (folder_probe(folder, &error) != LWFR_OK) {
        report_failure(report, lwfr_status_name(error.status), error.message);
        return;
    }
    char *words = folder_read_end(folder, FOLDER_STDERR_FILE, LAST_WORDS_BYTES);
    size_t size = words != NULL ? strlen(words) : 0;
    while (size > 0 && words[size - 1] == '\n') {
        size--;
    }
    char *message = size > 0 ? memory_format("%s, after printing: %.*s", cause, (int)size, words)
                             : memory_format("%s before the run was over", cause);
    report_failure(report, WORKER_LOST, message);
    report->crashed = true;
    free(message);
    free(words);
}

void report_failure(Report *report, const char *code, const char *message) {
    LwfrEvent *verdict = &report->verdict;
    report->has_verdict = true;
    verdict->type = LWFR_EVENT_FAILED;
    snprintf(verdict->failure.code, sizeof verdict->failure.code, "%s", code);
    snprintf(verdict->failure.message, sizeof verdict->failure.message, "%s", message);
}

JobOutcome report_outcome(const Report *report) {
    JobOutcome outcome = {.progress = report->progress,
                          .summary = report->summary,
                          .crashed = report->crashed,
                          .events_read = report->offset};
    if (!report->has_verdict || report->verdict.type == LWFR_EVENT_STOPPED) {
        outcome.state = JOB_QUEUED;
    } else if (report->verdict.type == LWFR_EVENT_SUCCEEDED) {
        outcome.state = JOB_SUCCEEDED;
        outcome.progress.fraction = 1;
    } else {
        outcome.state = JOB_FAILED;
        outcome.error_code = report->verdict.failure.code;
        outcome.error_message = report->verdict.failure.message;
    }
    return outcome;
}

void report_clear(Report *report) {
    free(report->summary);
    *report = REPORT_EMPTY;
}
