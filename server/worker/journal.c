#include "server/worker/journal.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/event.h"
#include "server/worker/complain.h"
#include "server/worker/guard.h"
#include "server/worker/terminal.h"
#include "solver/try.h"
#include "solver/version.h"

/* A log of this size takes no more lines of progress, and such events take one a minute. */
enum { FULL_BYTES = 8 << 20 };

#define FULL_NOTE "the log is full, and takes no more lines of progress"

typedef struct {
    const char *text;
    bool found;
} Search;

/* Each line goes out at once, for those who follow the file. */
static LwfrStatus put_line(LwfrFile *file, const char *line, LwfrError *error) {
    LWFR_TRY(lwfr_file_write(file, line, strlen(line), error));
    LWFR_TRY(lwfr_file_write(file, "\n", 1, error));
    return lwfr_file_flush(file, error);
}

__attribute__((format(printf, 3, 4))) static LwfrStatus
put_log(const Journal *journal, LwfrError *error, const char *format, ...) {
    char line[2 * LWFR_MESSAGE_SIZE];
    size_t stamp = (size_t)snprintf(line, sizeof line, "%s  ", phrase_now().text);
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

static void search_line(void *context, const char *line) {
    Search *search = context;
    search->found |= strstr(line, search->text) != NULL;
}

/* Logs `text` and `rest`, unless an earlier start has logged the text. */
static LwfrStatus put_log_once(const Journal *journal, const char *text, const char *rest,
                               LwfrError *error) {
    Search search = {.text = text};
    if (journal->past.starts > 0) {
        LWFR_TRY(lwfr_file_visit_lines(journal->log, search_line, &search, error));
    }
    return search.found ? LWFR_OK : put_log(journal, error, "%s%s", text, rest);
}

static void recall_event(void *context, const char *line) {
    Past *past = context;
    LwfrEvent event;
    if (!lwfr_event_parse(line, strlen(line), &event)) {
        return;
    }
    past->succeeded = event.type == LWFR_EVENT_SUCCEEDED;
    if (event.type == LWFR_EVENT_STARTED && past->starts++ == 0) {
        past->fingerprint = event.fingerprint;
    } else if (event.type == LWFR_EVENT_FRAME) {
        past->frames = MAX(past->frames, event.frame.index + 1);
    } else if (event.type == LWFR_EVENT_PROGRESS) {
        past->steps = MAX(past->steps, event.progress.steps);
    }
}

LwfrStatus journal_open(Journal *journal, LwfrFolder *folder, LwfrError *error) {
    LWFR_TRY(lwfr_folder_append(folder, LWFR_EVENTS_FILE, &journal->events, error));
    LWFR_TRY(lwfr_file_lock(journal->events, error));
    LWFR_TRY(lwfr_folder_append(folder, LOG_FILE, &journal->log, error));
    return lwfr_file_visit_lines(journal->events, recall_event, &journal->past, error);
}

LwfrStatus journal_begin(Journal *journal, const LwfrJob *job, uint64_t fingerprint,
                         LwfrError *error) {
    const LwfrProblem *problem = &job->problem;
    journal->time = problem->time;
    journal->next_line = 1;
    LWFR_TRY(lwfr_file_mend(journal->events, error));
    LWFR_TRY(lwfr_file_mend(journal->log, error));
    journal->begun = true;
    LwfrEvent started = {.type = LWFR_EVENT_STARTED, .pid = getpid(), .fingerprint = fingerprint};
    LWFR_TRY(put_event(journal, &started, error));
    guard_beat_on(lwfr_file_descriptor(journal->events));
    if (journal->past.starts > 0 && lwfr_file_size(journal->log) > 0) {
        return put_log(journal, error, "start %d, with lwfr %s", journal->past.starts + 1,
                       LWFR_VERSION);
    }
    char rows[48] = "";
    for (int axis = 1; axis < problem->dimensions; axis++) {
        snprintf(rows + strlen(rows), sizeof rows - strlen(rows), " x %d",
                 problem->axes[axis].cells);
    }
    return put_log(journal, error, "lwfr %s: %s on %d%s cells of degree %d, to t = %g",
                   LWFR_VERSION, problem->equation.name, problem->axes[0].cells, rows,
                   problem->scheme.degree, journal->time.end);
}

/* Reports thin out as a run gets long, which keeps both files small. */
static LwfrStatus on_progress(void *context, const LwfrRecord *record, double seconds,
                              LwfrError *error) {
    Journal *journal = context;
    double fraction = lwfr_time_fraction(&journal->time, record->time);
    LwfrProgress progress = {
        .fraction = fraction,
        .time = record->time,
        .steps = record->steps,
        .eta_seconds = fraction > 0 ? seconds * (1 - fraction) / fraction : -1,
    };
    terminal_draw_bar(&progress);
    futimens(lwfr_file_descriptor(journal->events), NULL);
    bool line_is_due = seconds >= journal->next_line && record->steps > journal->past.steps;
    /* An event goes before each line, and tells a later start how far the log has got. */
    if (seconds >= journal->next_event || line_is_due) {
        bool full = lwfr_file_size(journal->events) >= FULL_BYTES;
        journal->next_event = seconds + (full ? 60 : MIN(seconds / 100, 2));
        LWFR_TRY(put_event(journal, &(LwfrEvent){.type = LWFR_EVENT_PROGRESS, .progress = progress},
                           error));
    }
    if (!line_is_due) {
        return LWFR_OK;
    }
    if (lwfr_file_size(journal->log) >= FULL_BYTES) {
        journal->next_line = INFINITY;
        return put_log_once(journal, FULL_NOTE, "", error);
    }
    journal->next_line = seconds + MIN(1 + seconds / 20, 60);
    return put_log(journal, error, "%s  (dt = %.3g, %s)", phrase_progress(&progress).text,
                   record->dt, lwfr_rule_name(record->rule));
}

static LwfrStatus on_frame(void *context, int index, double time, LwfrError *error) {
    const Journal *journal = context;
    LwfrEvent event = {.type = LWFR_EVENT_FRAME, .frame = {index, time}};
    return index < journal->past.frames ? LWFR_OK : put_event(journal, &event, error);
}

static LwfrStatus on_warning(void *context, const char *message, LwfrError *error) {
    char text[LWFR_MESSAGE_SIZE + 16];
    snprintf(text, sizeof text, "warning: %s", message);
    terminal_erase_bar();
    complain(EXIT_OK, "%s", text);
    return put_log_once(context, text, "", error);
}

static LwfrStatus on_resumed(void *context, const LwfrRecord *record, LwfrError *error) {
    const Journal *journal = context;
    return put_log(journal, error, "start %d resumed from the checkpoint at t = %g, step %lld",
                   journal->past.starts + 1, record->time, (long long)record->steps);
}

LwfrObserver journal_observer(Journal *journal) {
    return (LwfrObserver){journal, on_progress, on_frame, on_warning, on_resumed};
}

/* A journal that cannot be written is left to fail the run at its next line. */
static void on_compiling(void *context, const char *compiler, LwfrSimd simd) {
    LwfrError ignored;
    terminal_draw_compiling();
    put_log(context, &ignored, COMPILING_BEGAN, lwfr_simd_name(simd), compiler);
    put_event(context, &(LwfrEvent){.type = LWFR_EVENT_COMPILING}, &ignored);
}

/* The guard's beats go by this process's own work, of which there is none meanwhile. */
static void on_still_compiling(void *context) {
    const Journal *journal = context;
    futimens(lwfr_file_descriptor(journal->events), NULL);
}

static void on_compiled(void *context, bool succeeded, double seconds) {
    LwfrError ignored;
    terminal_erase_bar();
    if (succeeded) {
        put_log(context, &ignored, COMPILING_ENDED, phrase_duration(seconds).text);
    }
    put_event(context, &(LwfrEvent){.type = LWFR_EVENT_COMPILED}, &ignored);
}

static void on_cache_warning(void *context, const char *message) {
    on_warning(context, message, &(LwfrError){0});
}

LwfrCompileObserver journal_compile_observer(Journal *journal) {
    return (LwfrCompileObserver){journal, on_compiling, on_still_compiling, on_compiled,
                                 on_cache_warning};
}

LwfrStatus journal_succeed(Journal *journal, const LwfrResult *result, LwfrError *error) {
    const LwfrRecord *record = &result->record;
    LwfrProgress whole = {.fraction = 1, .time = record->time, .steps = record->steps};
    LWFR_TRY(
        put_event(journal, &(LwfrEvent){.type = LWFR_EVENT_PROGRESS, .progress = whole}, error));
    char figures[LWFR_MESSAGE_SIZE];
    snprintf(figures, sizeof figures, "t = %g in %lld steps and %s, with %d frames", record->time,
             (long long)record->steps, phrase_duration(result->wall_seconds).text, result->frames);
    LWFR_TRY(put_log_once(journal, "succeeded: reached ", figures, error));
    return put_event(journal, &(LwfrEvent){.type = LWFR_EVENT_SUCCEEDED}, error);
}

LwfrStatus journal_reach(Journal *journal, const LwfrRecord *record, LwfrError *error) {
    LwfrProgress reached = {lwfr_time_fraction(&journal->time, record->time), record->time,
                            record->steps, -1};
    return put_event(journal, &(LwfrEvent){.type = LWFR_EVENT_PROGRESS, .progress = reached},
                     error);
}

LwfrStatus journal_stop(Journal *journal, const LwfrRecord *record, LwfrError *error) {
    LWFR_TRY(record == NULL
                 ? put_log(journal, error, "stopped before the kernel was compiled")
                 : put_log(journal, error, "stopped with a checkpoint at t = %g, step %lld",
                           record->time, (long long)record->steps));
    return put_event(journal, &(LwfrEvent){.type = LWFR_EVENT_STOPPED}, error);
}

void journal_fail(Journal *journal, const char *code, const char *message) {
    LwfrEvent event = {.type = LWFR_EVENT_FAILED};
    snprintf(event.failure.code, sizeof event.failure.code, "%s", code);
    snprintf(event.failure.message, sizeof event.failure.message, "%s", message);
    LwfrError ignored;
    put_log(journal, &ignored, "failed (%s): %s", code, message);
    put_event(journal, &event, &ignored);
}

void journal_close(Journal *journal) {
    guard_beat_on(-1);
    lwfr_file_close(journal->log);
    lwfr_file_close(journal->events);
}
