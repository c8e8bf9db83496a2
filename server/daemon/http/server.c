#include "server/daemon/http/server.h"

#include <assert.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/http/access.h"
#include "server/daemon/http/internal.h"
#include "server/daemon/http/query.h"
#include "server/daemon/http/reply.h"
#include "server/daemon/http/tls.h"
#include "server/daemon/limits.h"
#include "server/daemon/service.h"

enum { CLOSING_MILLISECONDS = 2000, CLOSING_POLL_MILLISECONDS = 50 };

/* libmicrohttpd counts the timeout in milliseconds, and Linux takes no longer a keep-alive time. */
enum { MOST_IDLE_SECONDS = INT32_MAX / 1000, MOST_PROBE_SECONDS = 32767 };

static void refuse_body(Request *request) {
    reply_problem(request, MHD_HTTP_CONTENT_TOO_LARGE, "The body is larger than %d MiB.",
                  LIMIT_BODY_BYTES >> 20);
}

static bool announces_too_much(const Request *request) {
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    int64_t size = 0;
    return length != NULL && text_to_integer(length, LIMIT_BODY_BYTES + 1, INT64_MAX, &size);
}

static enum MHD_Result send_reply(Request *request) {
    assert(request->response != NULL);
    request->service->traffic.replies[request->status / 100]++;
    return MHD_queue_response(request->connection, request->status, request->response);
}

/* libmicrohttpd decodes a path before it is routed, so that %00 would end it and %2F would divide
 * it. Neither is in the name of anything here. What this returns is first in the request's slot. */
static char names_nothing;

static void *on_raw_target(void *context, const char *target, struct MHD_Connection *connection) {
    (void)context;
    (void)connection;
    for (const char *at = target; at != NULL && *at != '\0' && *at != '?'; at++) {
        if (*at == '%' && (strncmp(at, "%00", 3) == 0 || strncasecmp(at, "%2F", 3) == 0)) {
            return &names_nothing;
        }
    }
    return NULL;
}

/* A target may be a whole URL (RFC 9112, section 3.2.2). */
static const char *path_of_target(Request *request, const char *target) {
    if (strncasecmp(target, "http://", strlen("http://")) != 0 &&
        strncasecmp(target, "https://", strlen("https://")) != 0) {
        return target;
    }
    const char *authority = strchr(target, '/') + 2;
    const char *path = strchrnul(authority, '/');
    request->authority = memory_format("%.*s", (int)(path - authority), authority);
    return *path != '\0' ? path : "/";
}

/* A reply sent before the body is read turns keep-alive off, so most refusals wait until then. */
static enum MHD_Result on_head(Request *request, const char *method, const char *path) {
    if (request->server->closing) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "The service is stopping.");
        return send_reply(request);
    }
    if (announces_too_much(request)) {
        refuse_body(request);
        return send_reply(request);
    }
    if (path == NULL) {
        reply_problem(request, MHD_HTTP_NOT_FOUND, "There is nothing at a path with %%00 or %%2F.");
        request->handled = true;
        return MHD_YES;
    }
    request->handled =
        !(access_identify(request) && router_find(request->server->routes, request, method, path) &&
          access_permit(request) && query_check(request));
    return MHD_YES;
}

static void on_body(Request *request, const char *bytes, size_t size) {
    if (request->handled) {
        return;
    }
    if (request->body.size + size > LIMIT_BODY_BYTES) {
        refuse_body(request);
        request->handled = true;
    } else if (request->server->body_bytes + size > LIMIT_ALL_BODIES_BYTES) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "The requests under way already hold %d MiB of bodies. Try again shortly.",
                      LIMIT_ALL_BODIES_BYTES >> 20);
        request->handled = true;
    } else {
        request->body_bytes += size;
        request->server->body_bytes += size;
        text_add_bytes(&request->body, bytes, size);
    }
}

/* Called for the head, for each piece of the body, at its end, and again after a suspension. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *bytes, size_t *size, void **slot) {
    (void)version;
    HttpServer *server = context;
    bool is_routable = *slot != &names_nothing;
    Request *request = is_routable ? *slot : NULL;
    if (request == NULL) {
        request = *slot = memory_allocate(sizeof *request);
        request->service = server->service;
        request->server = server;
        request->connection = connection;
        request->is_head = strcmp(method, MHD_HTTP_METHOD_HEAD) == 0;
        server->requests++;
        return on_head(request, method, is_routable ? path_of_target(request, path) : NULL);
    }
    if (*size > 0) {
        on_body(request, bytes, *size);
        *size = 0;
        return MHD_YES;
    }
    if (!request->handled) {
        request->handled = true;
        request->route->handler(request);
    }
    return request->deferred ? MHD_YES : send_reply(request);
}

static void on_request_over(void *context, struct MHD_Connection *connection, void **slot,
                            enum MHD_RequestTerminationCode code) {
    (void)connection;
    (void)code;
    HttpServer *server = context;
    if (*slot != NULL && *slot != &names_nothing) {
        Request *request = *slot;
        server->body_bytes -= request->body_bytes;
        request_destroy(request);
        *slot = NULL;
        server->requests--;
    }
}

/* At its limit of connections, libmicrohttpd listens again only in the run after one has closed. */
static void on_connection(void *context, struct MHD_Connection *connection, void **slot,
                          enum MHD_ConnectionNotificationCode code) {
    (void)connection;
    (void)slot;
    HttpServer *server = context;
    server->service->traffic.connections += code == MHD_CONNECTION_NOTIFY_STARTED ? 1 : -1;
    if (code == MHD_CONNECTION_NOTIFY_CLOSED) {
        http_run_soon(context);
    }
}

static void on_handle_closed(uv_handle_t *handle) {
    HttpServer *server = handle->data;
    if (--server->open_handles == 0) {
        server->closed(server->closed_context);
        free(server);
    }
}

static void shut(HttpServer *server) {
    uv_close((uv_handle_t *)&server->sockets, on_handle_closed);
    MHD_stop_daemon(server->daemon);
    uv_close((uv_handle_t *)&server->timeout, on_handle_closed);
    uv_close((uv_handle_t *)&server->soon, on_handle_closed);
}

static void on_timeout(uv_timer_t *handle) {
    http_run_soon(handle->data);
}

static void run(HttpServer *server) {
    uv_idle_stop(&server->soon);
    store_begin_sharing();
    MHD_run(server->daemon);
    store_end_sharing(server->service->store);
    lookups_start(server);

    /* MHD_stop_daemon aborts while any connection is suspended. */
    if (server->closing && server->suspended == 0 &&
        (server->requests == 0 || uv_now(server->loop) >= server->close_by)) {
        shut(server);
        return;
    }
    MHD_UNSIGNED_LONG_LONG milliseconds = (MHD_UNSIGNED_LONG_LONG)MOST_IDLE_SECONDS * 1000;
    MHD_get_timeout(server->daemon, &milliseconds);
    if (milliseconds == 0) {
        http_run_soon(server);
    } else {
        uv_timer_start(&server->timeout, on_timeout,
                       server->closing ? CLOSING_POLL_MILLISECONDS : milliseconds, 0);
    }
}

static void on_soon(uv_idle_t *handle) {
    run(handle->data);
}

static void on_sockets(uv_poll_t *handle, int status, int events) {
    (void)status;
    (void)events;
    run(handle->data);
}

void http_run_soon(HttpServer *server) {
    uv_idle_start(&server->soon, on_soon);
}

/* A client whose network has gone never hangs up, and a sleeping request sends nothing that would
 * show it. Connections inherit these options. */
static void probe_silent_clients(int listener, int64_t idle_seconds) {
    int seconds = idle_seconds < MOST_PROBE_SECONDS ? (int)idle_seconds : MOST_PROBE_SECONDS;
    setsockopt(listener, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    setsockopt(listener, IPPROTO_TCP, TCP_KEEPIDLE, &seconds, sizeof seconds);
}

static int listen_on(Address *address, LwfrError *error) {
    char text[ADDRESS_TEXT_SIZE];
    address_format(address, text);
    socklen_t size = sizeof *address;
    int listener = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener >= 0 &&
        setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, &address->any, size) == 0 && listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, &address->any, &size) == 0) {
        return listener;
    }
    lwfr_fail(error, LWFR_INVALID_INPUT, "cannot listen on %s: %s%s", text, strerror(errno),
              errno == EADDRINUSE ? "; --listen chooses another port" : "");
    if (listener >= 0) {
        close(listener);
    }
    return -1;
}

static struct MHD_Daemon *start_daemon(HttpServer *server, int listener, const TlsFiles *tls) {
    const Options *asked = &server->service->options;
    int64_t idle =
        asked->idle_seconds < MOST_IDLE_SECONDS ? asked->idle_seconds : MOST_IDLE_SECONDS;
    probe_silent_clients(listener, idle);
    bool secure = tls->cert.data != NULL;
    struct MHD_OptionItem tls_options[] = {
        {secure ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, tls->cert.data},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, tls->key.data},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, TLS_PRIORITIES},
        {MHD_OPTION_END, 0, NULL},
    };
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, asked->max_connections, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, idle, NULL},
        {MHD_OPTION_URI_LOG_CALLBACK, (intptr_t)on_raw_target, NULL},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)on_request_over, server},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)on_connection, server},
        {MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    return MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (secure ? MHD_USE_TLS : 0),
                            0, NULL, NULL, on_request, server, MHD_OPTION_ARRAY, options,
                            MHD_OPTION_ARRAY, tls_options, MHD_OPTION_END);
}

static HttpServer *open_with(uv_loop_t *loop, struct Service *service, const Route *routes,
                             Address *address, const TlsFiles *tls, LwfrError *error) {
    int listener = listen_on(address, error);
    if (listener < 0) {
        return NULL;
    }
    HttpServer *server = memory_allocate(sizeof *server);
    *server = (HttpServer){
        .service = service,
        .loop = loop,
        .routes = routes,
        .sockets.data = server,
        .timeout.data = server,
        .soon.data = server,
        .open_handles = 3,
        .lookups.waiting = STAILQ_HEAD_INITIALIZER(server->lookups.waiting),
        .lookups.running = STAILQ_HEAD_INITIALIZER(server->lookups.running),
    };
    server->daemon = start_daemon(server, listener, tls);
    if (server->daemon == NULL) {
        lwfr_fail(error, LWFR_OUT_OF_MEMORY, "cannot start libmicrohttpd");
        free(server);
        return NULL;
    }
    uv_timer_init(loop, &server->timeout);
    uv_idle_init(loop, &server->soon);
    uv_poll_init(loop, &server->sockets,
                 MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    uv_poll_start(&server->sockets, UV_READABLE, on_sockets);
    http_run_soon(server);
    return server;
}

HttpServer *http_open(uv_loop_t *loop, struct Service *service, const Route *routes,
                      Address *address, LwfrError *error) {
    const Options *options = &service->options;
    TlsFiles tls = {0};
    HttpServer *server = NULL;
    if (options->tls_cert == NULL ||
        tls_read(&tls, options->tls_cert, options->tls_key, error) == LWFR_OK) {
        server = open_with(loop, service, routes, address, &tls, error);
    }
    tls_clear(&tls);
    return server;
}

void http_close(HttpServer *server, void (*closed)(void *context), void *context) {
    server->closing = true;
    server->close_by = uv_now(server->loop) + CLOSING_MILLISECONDS;
    server->closed = closed;
    server->closed_context = context;
    close(MHD_quiesce_daemon(server->daemon));
    request_wake_all(server);
    http_run_soon(server);
}
