#include "server/daemon/scheduler/report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/summary.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/folder.h"

#define WORKER_LOST "worker_lost"

enum { MAX_SUMMARY_BYTES = 4 << 20, LAST_WORDS_BYTES = 300 };

static void take(Report *report, const LwfrEvent *event) {
    if (event->type == LWFR_EVENT_PROGRESS) {
        report->progress = event->progress;
    } else if (event->type == LWFR_EVENT_SUCCEEDED || event->type == LWFR_EVENT_FAILED) {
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
    if (!report->has_verdict) {
        return;
    }
    report->summary = read_summary(folder);
    if (report->verdict.type == LWFR_EVENT_SUCCEEDED && report->summary == NULL) {
        report_failure(report, lwfr_status_name(LWFR_STORAGE),
                       "the run ended, but its " LWFR_SUMMARY_FILE " cannot be read");
    }
}

void report_lost_worker(Report *report, const char *folder, const char *cause) {
    char *words = folder_read_end(folder, FOLDER_STDERR_FILE, LAST_WORDS_BYTES);
    size_t size = words != NULL ? strlen(words) : 0;
    while (size > 0 && words[size - 1] == '\n') {
        size--;
    }
    char *message = size > 0 ? memory_format("%s, after printing: %.*s", cause, (int)size, words)
                             : memory_format("%s before the run was over", cause);
    report_failure(report, WORKER_LOST, message);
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
    JobOutcome outcome = {.progress = report->progress, .summary = report->summary};
    if (report->verdict.type == LWFR_EVENT_SUCCEEDED) {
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
