/* What the files of this folder share. */
#ifndef LWFR_SERVER_DAEMON_HTTP_INTERNAL_H
#define LWFR_SERVER_DAEMON_HTTP_INTERNAL_H

#include "server/daemon/http/router.h"

typedef struct {
    STAILQ_HEAD(, Request) waiting, running;
    int waiting_count;
    Work work;
} Lookups;

typedef struct HttpServer {
    struct Service *service;
    uv_loop_t *loop;
    const Route *routes;
    struct MHD_Daemon *daemon;
    uv_poll_t sockets;
    uv_timer_t timeout;
    uv_idle_t soon;
    int open_handles;
    int requests, suspended;
    size_t body_bytes; /* held by all requests */
    LIST_HEAD(, Sleep) sleeps;
    Lookups lookups;
    bool closing;
    uint64_t close_by; /* in the loop's time */
    void (*closed)(void *context);
    void *closed_context;
} HttpServer;

/* Has libmicrohttpd run in the loop's next turn. */
void http_run_soon(HttpServer *server);

/* Hands those that wait to a thread, unless one has some already. */
void lookups_start(HttpServer *server);

void request_wake_all(HttpServer *server);
void request_destroy(Request *request);

/* Whether the last refill has anything to show. */
bool stream_is_ready(const struct Stream *stream);
void stream_destroy(struct Stream *stream, uv_loop_t *loop);

#endif
