/* Lookups go to a thread in groups, as writes do: all that queued up during the previous group
 * share one wake-up and one snapshot of the database. */
#include "server/daemon/http/internal.h"
#include "server/daemon/service.h"

/* So many do not wait for the rest that libmicrohttpd has yet to read, so both work side by side.
 */
enum { ENOUGH = 12 };

void request_look_up(Request *request, Step *work, Step *next) {
    request_defer(request);
    request->work_step = work;
    request->next_step = next;
    Lookups *lookups = &request->server->lookups;
    STAILQ_INSERT_TAIL(&lookups->waiting, request, link);
    if (++lookups->waiting_count >= ENOUGH) {
        lookups_start(request->server);
    }
}

static void look_up_group(void *context) {
    HttpServer *server = context;
    Request *request = NULL;
    store_begin_sharing();
    STAILQ_FOREACH(request, &server->lookups.running, link) {
        request->work_step(request);
    }
    store_end_sharing(server->service->store);
}

static void on_group_done(void *context) {
    HttpServer *server = context;
    Request *request = STAILQ_FIRST(&server->lookups.running);
    STAILQ_INIT(&server->lookups.running);
    lookups_start(server);
    while (request != NULL) {
        Request *next = STAILQ_NEXT(request, link);
        request_continue(request, request->next_step);
        request = next;
    }
}

void lookups_start(HttpServer *server) {
    Lookups *lookups = &server->lookups;
    if (STAILQ_EMPTY(&lookups->running) && !STAILQ_EMPTY(&lookups->waiting)) {
        STAILQ_CONCAT(&lookups->running, &lookups->waiting);
        lookups->waiting_count = 0;
        lookups->work = (Work){.run = look_up_group, .done = on_group_done, .context = server};
        thread_pool_run(server->service->request_threads, &lookups->work, "lookups");
    }
}
