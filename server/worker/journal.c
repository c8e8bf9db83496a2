#include "server/worker/journal.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "api/event.h"
#include "server/worker/commands.h"
#include "server/worker/terminal.h"
#include "solver/try.h"
#include "solver/version.h"

/* Each line goes out at once, for those who follow the file. */
static LwfrStatus put_line(LwfrFile *file, const char *line, LwfrError *error) {
    LWFR_TRY(lwfr_file_write(file, line, strlen(line), error));
    LWFR_TRY(lwfr_file_write(file, "\n", 1, error));
    return lwfr_file_flush(file, error);
}

__attribute__((format(printf, 3, 4))) static LwfrStatus
put_log(const Journal *journal, LwfrError *error, const char *format, ...) {
    char line[2 * LWFR_MESSAGE_SIZE];
    time_t now = time(NULL);
    struct tm utc;
    size_t stamp = strftime(line, sizeof line, "%Y-%m-%dT%H:%M:%SZ  ", gmtime_r(&now, &utc));
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + stamp, sizeof line - stamp, format, arguments);
    va_end(arguments);
    return put_line(journal->log, line, error);
}

static LwfrStatus put_event(const Journal *journal, const LwfrEvent *event, LwfrError *error) {
    char *line = lwfr_event_format(event);
    if (line == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to write " LWFR_EVENTS_FILE);
    }
    LwfrStatus status = put_line(journal->events, line, error);
    free(line);
    return status;
}

LwfrStatus journal_begin(Journal *journal, LwfrFolder *folder, const LwfrJob *job,
                         LwfrError *error) {
    const LwfrProblem *problem = &job->problem;
    journal->end = problem->time.end;
    journal->next_line = 1;
    LWFR_TRY(lwfr_folder_append(folder, LWFR_EVENTS_FILE, &journal->events, error));
    LWFR_TRY(lwfr_folder_append(folder, LOG_FILE, &journal->log, error));
    LWFR_TRY(put_event(journal, &(LwfrEvent){.type = LWFR_EVENT_STARTED, .pid = getpid()}, error));
    char rows[16] = "";
    if (problem->dimensions == 2) {
        snprintf(rows, sizeof rows, " x %d", problem->axes[1].cells);
    }
    return put_log(journal, error, "lwfr %s: %s on %d%s cells of degree %d, to t = %g",
                   LWFR_VERSION, problem->equation.name, problem->axes[0].cells, rows,
                   problem->scheme.degree, journal->end);
}

/* Reports thin out as a run gets long, which keeps both files small. */
static LwfrStatus on_progress(void *context, const LwfrRecord *record, double seconds,
                              LwfrError *error) {
    Journal *journal = context;
    double fraction = record->time / journal->end;
    LwfrProgress progress = {
        .fraction = fraction,
        .time = record->time,
        .steps = record->steps,
        .eta_seconds = fraction > 0 ? seconds * (1 - fraction) / fraction : -1,
    };
    terminal_draw_bar(&progress);
    if (seconds >= journal->next_event) {
        journal->next_event = seconds + MIN(seconds / 100, 2);
        LWFR_TRY(put_event(journal, &(LwfrEvent){.type = LWFR_EVENT_PROGRESS, .progress = progress},
                           error));
    }
    if (seconds < journal->next_line) {
        return LWFR_OK;
    }
    journal->next_line = seconds + MIN(1 + seconds / 20, 60);
    return put_log(journal, error, "%s  (dt = %.3g, %s)", phrase_progress(&progress).text,
                   record->dt, lwfr_rule_name(record->rule));
}

static LwfrStatus on_frame(void *context, int index, double time, LwfrError *error) {
    return put_event(context, &(LwfrEvent){.type = LWFR_EVENT_FRAME, .frame = {index, time}},
                     error);
}

static LwfrStatus on_warning(void *context, const char *message, LwfrError *error) {
    terminal_erase_bar();
    complain(EXIT_OK, "warning: %s", message);
    return put_log(context, error, "warning: %s", message);
}

LwfrObserver journal_observer(Journal *journal) {
    return (LwfrObserver){journal, on_progress, on_frame, on_warning};
}

LwfrStatus journal_succeed(Journal *journal, const LwfrResult *result, LwfrError *error) {
    const LwfrRecord *record = &result->record;
    LwfrProgress whole = {.fraction = 1, .time = record->time, .steps = record->steps};
    LWFR_TRY(
        put_event(journal, &(LwfrEvent){.type = LWFR_EVENT_PROGRESS, .progress = whole}, error));
    LWFR_TRY(put_log(journal, error,
                     "succeeded: reached t = %g in %lld steps and %s, with %d frames", record->time,
                     (long long)record->steps, phrase_duration(result->wall_seconds).text,
                     result->frames));
    return put_event(journal, &(LwfrEvent){.type = LWFR_EVENT_SUCCEEDED}, error);
}

void journal_fail(Journal *journal, const LwfrError *failure) {
    LwfrEvent event = {.type = LWFR_EVENT_FAILED};
    snprintf(event.failure.code, sizeof event.failure.code, "%s",
             lwfr_status_name(failure->status));
    snprintf(event.failure.message, sizeof event.failure.message, "%s", failure->message);
    LwfrError ignored;
    if (journal->log != NULL) {
        put_log(journal, &ignored, "failed (%s): %s", event.failure.code, failure->message);
    }
    if (journal->events != NULL) {
        put_event(journal, &event, &ignored);
    }
}

void journal_close(Journal *journal) {
    lwfr_file_close(journal->log);
    lwfr_file_close(journal->events);
}
