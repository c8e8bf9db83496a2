/* One request, from its handler to its reply.
 *
 * A handler is a step, and a step ends in one of two ways: it replies (reply.h), or it defers to a
 * later step. The request stays valid until it has replied, whatever the client does. Steps run on
 * the loop, but for the `work` of request_work. */
#ifndef LWFR_SERVER_DAEMON_HTTP_REQUEST_H
#define LWFR_SERVER_DAEMON_HTTP_REQUEST_H

#include <microhttpd.h>
#include <sys/queue.h>
#include <uv.h>

#include "server/daemon/base/text.h"
#include "server/daemon/base/thread_pool.h"

/* Each may do all that those before it may. */
typedef enum { ROLE_ANYONE, ROLE_VIEWER, ROLE_USER, ROLE_ADMIN } Role;

enum { USER_NAME_SIZE = 65 };

typedef struct Request Request;
typedef void Step(Request *request);

struct Request {
    struct Service *service;
    const struct Route *route;
    Role role;
    char user[USER_NAME_SIZE]; /* the token's name; empty on an open service */
    int64_t id;                /* the path's {id} */
    char *name;                /* the path's {name} */
    Text body;
    void *state; /* the handler's, from request_keep */

    /* The rest belongs to this folder. */
    struct HttpServer *server;
    struct MHD_Connection *connection;
    unsigned status;
    struct MHD_Response *response;
    void (*clear_state)(void *state);
    struct Stream *stream;
    char *authority; /* of a target that is a whole URL, which then stands for the Host; or NULL */
    size_t body_bytes; /* its share of the server's */
    bool is_head, handled, deferred, suspended, hung_up;
    bool streaming; /* the head of a stream has gone out */
    Work work;
    STAILQ_ENTRY(Request) link; /* among the lookups */
    Step *work_step, *next_step;
    struct Sleep *sleep;
};

/* Gives the request a `state` filled with zeros, which is cleared (unless `clear` is NULL) and
 * freed when the request is over. */
void *request_keep(Request *request, size_t size, void (*clear)(void *state));

/* For a request that may go on to wait for a day. */
void request_drop_body(Request *request);

/* NULL if it is absent. */
const char *request_header(const Request *request, const char *name);

/* Runs `work` on the thread pool, and then `next` unless `work` has replied. `work` cannot defer.
 * `next` may be NULL if it always replies, or refills a stream. Work that hangs holds up only the
 * requests for the same route and id, and those get 503 once it has hung for seconds. */
void request_work(Request *request, Step *work, Step *next);

/* The same from a handler, far more cheaply, for `work` that only looks up rows by key. */
void request_look_up(Request *request, Step *work, Step *next);

/* Runs `next` after request_wake, after that many seconds, when the client hangs up or when the
 * daemon stops: whichever comes first. */
void request_sleep(Request *request, double seconds, Step *next);
void request_wake(Request *request);

static inline bool request_is_asleep(const Request *request) {
    return request->sleep != NULL;
}

/* Wakes it in the loop's next turn, if it sleeps. */
void request_wake_soon(Request *request);

/* Whether there is no point in sleeping again: the client has hung up, or the daemon is stopping.
 */
bool request_should_end(const Request *request);

/* Defers to anything else that is sure to call back soon, such as a write to the store. Its
 * callback then calls request_continue. */
void request_defer(Request *request);
void request_continue(Request *request, Step *next);

#endif
