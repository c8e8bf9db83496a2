#include "server/daemon/routes/storage.h"

#include <stdlib.h>

#include "server/daemon/base/memory.h"

typedef struct {
    Request *request;
    StoreApply *apply;
    Step *next;
} RouteWrite;

bool route_end_read(Request *request, Database *database) {
    LwfrError error;
    if (store_read_end(request->service->store, database, &error) == LWFR_OK) {
        return true;
    }
    reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "The database cannot be read: %s.",
                  error.message);
    return false;
}

static void apply_for_request(Transaction *transaction, void *context) {
    const RouteWrite *write = context;
    write->apply(transaction, write->request);
}

static void on_written(void *context, const LwfrError *failure) {
    RouteWrite *write = context;
    if (failure != NULL) {
        reply_problem(write->request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "Nothing was stored, because the database cannot be written: %s.",
                      failure->message);
    }
    request_continue(write->request, write->next);
    free(write);
}

void route_write(Request *request, StoreApply *apply, Step *next) {
    RouteWrite *write = memory_allocate(sizeof *write);
    *write = (RouteWrite){.request = request, .apply = apply, .next = next};
    request_defer(request);
    store_write(request->service->store, apply_for_request, on_written, write);
}
