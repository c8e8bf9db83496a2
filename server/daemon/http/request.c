/* A deferred request's connection is suspended, so libmicrohttpd neither times it out nor frees it.
 * That is what keeps the request valid. */
#include "server/daemon/http/request.h"

#include <assert.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/http/internal.h"
#include "server/daemon/http/reply.h"
#include "server/daemon/service.h"

typedef struct Sleep {
    LIST_ENTRY(Sleep) link;
    Request *request;
    uv_timer_t timer;
    int socket; /* or -1 */
    uv_poll_t hang_up;
} Sleep;

void *request_keep(Request *request, size_t size, void (*clear)(void *state)) {
    assert(request->state == NULL);
    request->state = memory_allocate(size);
    request->clear_state = clear;
    return request->state;
}

void request_destroy(Request *request) {
    if (request->clear_state != NULL) {
        request->clear_state(request->state);
    }
    if (request->response != NULL) {
        MHD_destroy_response(request->response);
    }
    stream_destroy(request->stream, request->server->loop);
    free(request->authority);
    free(request->state);
    free(request->name);
    free(request->body.data);
    free(request);
}

void request_drop_body(Request *request) {
    free(request->body.data);
    request->body = (Text){0};
}

const char *request_header(const Request *request, const char *name) {
    if (request->authority != NULL && strcasecmp(name, MHD_HTTP_HEADER_HOST) == 0) {
        return request->authority;
    }
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

static bool has_answered(const Request *request) {
    return request->streaming ? stream_is_ready(request->stream) : request->response != NULL;
}

void request_defer(Request *request) {
    assert(!request->deferred && !has_answered(request));
    request->deferred = true;
    if (!request->suspended) {
        request->suspended = true;
        request->server->suspended++;
        MHD_suspend_connection(request->connection);
    }
}

void request_continue(Request *request, Step *next) {
    request->deferred = false;
    if (next != NULL && !has_answered(request)) {
        next(request);
    }
    if (!request->deferred) {
        assert(request->response != NULL);
        request->suspended = false;
        request->server->suspended--;
        MHD_resume_connection(request->connection);
        http_run_soon(request->server);
    }
}

static void do_work(void *context) {
    Request *request = context;
    request->work_step(request);
}

static void on_worked(void *context) {
    Request *request = context;
    request_continue(request, request->next_step);
}

void request_work(Request *request, Step *work, Step *next) {
    ThreadPool *threads = request->service->request_threads;
    char group[48];
    snprintf(group, sizeof group, "%td %" PRId64, request->route - request->server->routes,
             request->id);
    if (thread_pool_is_stuck(threads, group)) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "Earlier requests for the same are still waiting, most likely for a file "
                      "system that does not answer. Try again later.");
        return;
    }
    request_defer(request);
    request->work_step = work;
    request->next_step = next;
    request->work = (Work){.run = do_work, .done = on_worked, .context = request};
    thread_pool_run(threads, &request->work, group);
}

static void on_timer(uv_timer_t *handle) {
    const Sleep *sleep = handle->data;
    request_wake(sleep->request);
}

static void on_hang_up(uv_poll_t *handle, int status, int events) {
    (void)status;
    (void)events;
    const Sleep *sleep = handle->data;
    sleep->request->hung_up = true;
    request_wake(sleep->request);
}

/* libmicrohttpd does not watch a suspended connection, so a duplicate of its socket is watched. */
static void watch_for_hang_up(Sleep *sleep) {
    const Request *request = sleep->request;
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD);
    sleep->socket = fcntl(info->connect_fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (sleep->socket < 0) {
        return;
    }
    if (uv_poll_init(request->server->loop, &sleep->hang_up, sleep->socket) == 0) {
        uv_poll_start(&sleep->hang_up, UV_DISCONNECT, on_hang_up);
    } else {
        close(sleep->socket);
        sleep->socket = -1;
    }
}

void request_sleep(Request *request, double seconds, Step *next) {
    HttpServer *server = request->server;
    request_defer(request);
    Sleep *sleep = memory_allocate(sizeof *sleep);
    *sleep = (Sleep){.request = request, .timer.data = sleep, .hang_up.data = sleep};
    request->sleep = sleep;
    request->next_step = next;
    LIST_INSERT_HEAD(&server->sleeps, sleep, link);
    uv_timer_init(server->loop, &sleep->timer);
    uv_timer_start(&sleep->timer, on_timer, server->closing ? 0 : (uint64_t)ceil(seconds * 1e3), 0);
    watch_for_hang_up(sleep);
}

static void on_timer_closed(uv_handle_t *handle) {
    free(handle->data);
}

static void on_watch_closed(uv_handle_t *handle) {
    Sleep *sleep = handle->data;
    close(sleep->socket);
    uv_close((uv_handle_t *)&sleep->timer, on_timer_closed);
}

void request_wake(Request *request) {
    Sleep *sleep = request->sleep;
    request->sleep = NULL;
    LIST_REMOVE(sleep, link);
    uv_timer_stop(&sleep->timer);
    if (sleep->socket >= 0) {
        uv_close((uv_handle_t *)&sleep->hang_up, on_watch_closed);
    } else {
        uv_close((uv_handle_t *)&sleep->timer, on_timer_closed);
    }
    request_continue(request, request->next_step);
}

void request_wake_soon(Request *request) {
    if (request->sleep != NULL) {
        uv_timer_start(&request->sleep->timer, on_timer, 0, 0);
    }
}

bool request_should_end(const Request *request) {
    return request->hung_up || request->server->closing;
}

void request_wake_all(HttpServer *server) {
    for (Sleep *at = LIST_FIRST(&server->sleeps); at != NULL; at = LIST_NEXT(at, link)) {
        request_wake_soon(at->request);
    }
}
