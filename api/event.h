/* What a worker tells the daemon: one JSON object a line, appended to events.jsonl in the run's
 * folder. Readers skip events that they do not know.
 *
 *   {"event": "started", "pid": 4711, "version": "0.1.0", "job": "5be1c0ffee15600d"}
 *   {"event": "compiling"}
 *   {"event": "compiled"}
 *   {"event": "progress", "fraction": 0.5, "time": 0.25, "steps": 310, "eta_seconds": 1.2}
 *   {"event": "frame", "index": 5, "time": 0.25}
 *   {"event": "succeeded"}
 *   {"event": "failed", "code": "no_admissible_step", "message": "..."}
 *   {"event": "stopped"}
 *
 * The last three are verdicts, and belong to the latest `started`. A frame's files are whole before
 * its event is written, and so are summary.json and the checkpoint before a verdict.
 *
 * The kernel is being compiled for as long as `compiling` is the latest event. */
#ifndef LWFR_API_EVENT_H
#define LWFR_API_EVENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "solver/status.h"

#define LWFR_EVENTS_FILE "events.jsonl"

typedef enum {
    LWFR_EVENT_STARTED,
    LWFR_EVENT_COMPILING,
    LWFR_EVENT_COMPILED,
    LWFR_EVENT_PROGRESS,
    LWFR_EVENT_FRAME,
    LWFR_EVENT_SUCCEEDED,
    LWFR_EVENT_FAILED,
    LWFR_EVENT_STOPPED, /* by a signal; the run can be resumed */
} LwfrEventType;

typedef struct {
    double fraction, time;
    int64_t steps;
    double eta_seconds; /* negative while unknown, and then null in JSON */
} LwfrProgress;

typedef struct {
    LwfrEventType type;
    int64_t pid;           /* started */
    uint64_t fingerprint;  /* started: of the job, or 0 */
    LwfrProgress progress; /* progress */
    struct {
        int index;
        double time;
    } frame;
    struct {
        char code[32];
        char message[LWFR_MESSAGE_SIZE];
    } failure;
} LwfrEvent;

/* The event's line without its newline, which the caller frees; NULL when out of memory. */
char *lwfr_event_format(const LwfrEvent *event);

/* False for a line that is damaged or of an unknown kind. */
bool lwfr_event_parse(const char *line, size_t size, LwfrEvent *event);

#endif
