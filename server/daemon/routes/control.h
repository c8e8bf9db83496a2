/* Changing a job or a whole study. Each change is decided inside its write, where the subject
 * cannot move, and explained afterwards. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_CONTROL_H
#define LWFR_SERVER_DAEMON_ROUTES_CONTROL_H

#include "server/daemon/routes/subject.h"

typedef enum { RULING_ALLOWED, RULING_MISSING, RULING_NOT_OWNER, RULING_WRONG_STATE } Ruling;

typedef enum { NEEDS_NOTHING, NEEDS_RESUMABLE, NEEDS_ENDED } Precondition;

/* The beginning of the request's state. */
typedef struct {
    SubjectReply reply;
    Precondition precondition;
    Subject subject; /* as of the last ruling */
    Ruling ruling;
} Control;

/* Gives the request a state of that size. False if it has replied with a problem. */
bool control_begin(Request *request, size_t size, Precondition precondition);

/* Returns whether the change is allowed. It does not reply. */
bool control_rule(Request *request, Database *database);

/* The same of the last ruling, but it replies with the reason if not. */
bool control_was_allowed(Request *request);

/* Replies with the subject, or with that reason. */
Step control_answer;

#endif
