#include "api/event.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/strict.h"
#include "solver/version.h"

static const char *const names[] = {
    [LWFR_EVENT_STARTED] = "started",     [LWFR_EVENT_PROGRESS] = "progress",
    [LWFR_EVENT_FRAME] = "frame",         [LWFR_EVENT_SUCCEEDED] = "succeeded",
    [LWFR_EVENT_FAILED] = "failed",       [LWFR_EVENT_STOPPED] = "stopped",
    [LWFR_EVENT_COMPILING] = "compiling", [LWFR_EVENT_COMPILED] = "compiled",
};

static json_t *to_json(const LwfrEvent *event) {
    const char *name = names[event->type];
    const LwfrProgress *progress = &event->progress;
    switch (event->type) {
    case LWFR_EVENT_STARTED:
        return json_pack("{ss sI ss so}", "event", name, "pid", (json_int_t)event->pid, "version",
                         LWFR_VERSION, "job", json_sprintf("%016" PRIx64, event->fingerprint));
    case LWFR_EVENT_PROGRESS:
        return json_pack("{ss sf sf sI so}", "event", name, "fraction", progress->fraction, "time",
                         progress->time, "steps", (json_int_t)progress->steps, "eta_seconds",
                         progress->eta_seconds < 0 ? json_null()
                                                   : lwfr_strict_number(progress->eta_seconds));
    case LWFR_EVENT_FRAME:
        return json_pack("{ss si sf}", "event", name, "index", event->frame.index, "time",
                         event->frame.time);
    case LWFR_EVENT_COMPILING:
    case LWFR_EVENT_COMPILED:
    case LWFR_EVENT_SUCCEEDED:
    case LWFR_EVENT_STOPPED:
        return json_pack("{ss}", "event", name);
    case LWFR_EVENT_FAILED:
        return json_pack("{ss ss so}", "event", name, "code", event->failure.code, "message",
                         lwfr_strict_text(event->failure.message));
    }
    return NULL;
}

char *lwfr_event_format(const LwfrEvent *event) {
    json_t *object = to_json(event);
    char *line = json_dumps(object, 0);
    json_decref(object);
    return line;
}

static bool parse_started(json_t *object, LwfrEvent *event) {
    json_int_t pid = 0;
    bool whole = json_unpack(object, "{sI}", "pid", &pid) == 0;
    const char *job = json_string_value(json_object_get(object, "job"));
    event->pid = pid;
    event->fingerprint = job == NULL ? 0 : strtoull(job, NULL, 16);
    return whole;
}

static bool parse_progress(json_t *object, LwfrProgress *progress) {
    json_int_t steps = 0;
    bool whole = json_unpack(object, "{sF sF sI}", "fraction", &progress->fraction, "time",
                             &progress->time, "steps", &steps) == 0;
    json_t *eta = json_object_get(object, "eta_seconds");
    progress->steps = steps;
    progress->eta_seconds = json_is_number(eta) ? json_number_value(eta) : -1;
    return whole;
}

/* Never cuts inside a character, so the copy is still UTF-8. */
static void copy_text(char *copy, size_t capacity, const char *text) {
    size_t size = strnlen(text, capacity - 1);
    while (size > 0 && ((unsigned char)text[size] & 0xC0) == 0x80) {
        size--;
    }
    snprintf(copy, capacity, "%.*s", (int)size, text);
}

static bool parse_failure(json_t *object, LwfrEvent *event) {
    const char *code = NULL;
    const char *message = NULL;
    if (json_unpack(object, "{ss ss}", "code", &code, "message", &message) != 0) {
        return false;
    }
    copy_text(event->failure.code, sizeof event->failure.code, code);
    copy_text(event->failure.message, sizeof event->failure.message, message);
    return true;
}

static bool parse_details(json_t *object, LwfrEvent *event) {
    switch (event->type) {
    case LWFR_EVENT_STARTED:
        return parse_started(object, event);
    case LWFR_EVENT_PROGRESS:
        return parse_progress(object, &event->progress);
    case LWFR_EVENT_FRAME:
        return json_unpack(object, "{si sF}", "index", &event->frame.index, "time",
                           &event->frame.time) == 0;
    case LWFR_EVENT_COMPILING:
    case LWFR_EVENT_COMPILED:
    case LWFR_EVENT_SUCCEEDED:
    case LWFR_EVENT_STOPPED:
        return true;
    case LWFR_EVENT_FAILED:
        return parse_failure(object, event);
    }
    return false;
}

bool lwfr_event_parse(const char *line, size_t size, LwfrEvent *event) {
    json_t *object = json_loadb(line, size, 0, NULL);
    const char *name = json_string_value(json_object_get(object, "event"));
    bool known = false;
    for (size_t type = 0; name != NULL && type < sizeof names / sizeof *names; type++) {
        if (strcmp(name, names[type]) == 0) {
            *event = (LwfrEvent){.type = (LwfrEventType)type};
            known = parse_details(object, event);
        }
    }
    json_decref(object);
    return known;
}
