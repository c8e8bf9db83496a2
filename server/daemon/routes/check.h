/* Has a checker read what a request has sent. The request's state must come from subject_keep. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_CHECK_H
#define LWFR_SERVER_DAEMON_ROUTES_CHECK_H

#include "server/daemon/checks/pool.h"
#include "server/daemon/checks/protocol.h"
#include "server/daemon/routes/routes.h"

/* Starts as {0}. */
typedef struct {
    Check check;
    CheckKind kind;
    CheckEnd end;
    bool is_done;
    Step *next;
    CheckAnswer answer; /* for `next` */
} RouteCheck;

/* Begins the question, returns it for the caller to add to, and lets the request's body go. On any
 * thread. */
Text *route_check_prepare(Request *request, CheckKind kind, const Text *body);

/* Asks it, and runs `next` if the answer is to accept. Otherwise replies with the problem. The
 * check stops if it is slow and the client hangs up. */
void route_check_run(Request *request, Step *next);

/* Both at once, for the request's body. */
void route_check_body(Request *request, CheckKind kind, Step *next);

/* Lets the answer go, since the request may go on to wait for a day. */
void route_check_clear(RouteCheck *check);

#endif
