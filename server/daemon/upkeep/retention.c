/*     pause --> delete a batch --> remove its folders --> pause, unless the batch was full
 *
 * Batches are small so that users' writes, and a stop, never wait long. */
#include "server/daemon/upkeep/retention.h"

#include <stdlib.h>
#include <sys/param.h>
#include <time.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/jobs/removal.h"

enum { BATCH_JOBS = 200, LONGEST_PAUSE_MILLISECONDS = 60000 };

struct Retention {
    Service *service;
    uv_timer_t pause;
    bool busy;
    int deleted;                   /* by the latest batch */
    void (*closed)(void *context); /* set once closing */
    void *closed_context;
};

static void on_pause_over(uv_timer_t *handle);

static void on_closed(uv_handle_t *handle) {
    Retention *retention = handle->data;
    retention->closed(retention->closed_context);
    free(retention);
}

static void rest(void *context) {
    Retention *retention = context;
    retention->busy = false;
    if (retention->closed != NULL) {
        uv_close((uv_handle_t *)&retention->pause, on_closed);
        return;
    }
    int64_t period = retention->service->options.retention_seconds * 1000;
    int64_t pause =
        retention->deleted >= BATCH_JOBS ? 0 : MIN(period / 10, LONGEST_PAUSE_MILLISECONDS);
    uv_timer_start(&retention->pause, on_pause_over, (uint64_t)pause, 0);
}

static void delete_batch(Transaction *transaction, void *context) {
    Retention *retention = context;
    int64_t before = time(NULL) - retention->service->options.retention_seconds;
    retention->deleted = job_delete_ended(transaction, before * 1000, BATCH_JOBS);
}

static void on_deleted(void *context, const LwfrError *failure) {
    Retention *retention = context;
    if (failure != NULL) {
        retention->deleted = 0;
    }
    if (retention->deleted == 0) {
        rest(retention);
        return;
    }
    log_line("--retention deleted %d job%s", retention->deleted,
             retention->deleted == 1 ? "" : "s");
    removal_begin_all(retention->service, rest, retention);
}

static void on_pause_over(uv_timer_t *handle) {
    Retention *retention = handle->data;
    retention->busy = true;
    store_write(retention->service->store, delete_batch, on_deleted, retention);
}

Retention *retention_open(Service *service) {
    if (service->options.retention_seconds == 0) {
        return NULL;
    }
    Retention *retention = memory_allocate(sizeof *retention);
    *retention = (Retention){.service = service, .pause.data = retention};
    uv_timer_init(service->loop, &retention->pause);
    uv_timer_start(&retention->pause, on_pause_over, 0, 0);
    return retention;
}

void retention_close(Retention *retention, void (*closed)(void *context), void *context) {
    retention->closed = closed;
    retention->closed_context = context;
    if (!retention->busy) {
        rest(retention);
    }
}
