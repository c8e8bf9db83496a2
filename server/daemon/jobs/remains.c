#include "server/daemon/jobs/remains.h"

#include <stdlib.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"

typedef struct {
    Service *service;
    int64_t job;
    void (*done)(void *context);
    void *context;
    uv_work_t work;
    LwfrStatus status;
    LwfrError error;
} Removal;

int64_t remains_next(Database *database, int64_t after) {
    return database_integer(database, "SELECT min(job) FROM job_remains WHERE job > ?1",
                            SQL_VALUES(SQL_INTEGER(after)));
}

static void remove_folder(uv_work_t *work) {
    Removal *removal = work->data;
    removal->status = folder_remove(&removal->service->data, removal->job, &removal->error);
}

static void unlist(Transaction *transaction, void *context) {
    const Removal *removal = context;
    database_change(transaction->database, "DELETE FROM job_remains WHERE job = ?1",
                    SQL_VALUES(SQL_INTEGER(removal->job)));
}

static void finish(void *context, const LwfrError *failure) {
    (void)failure;
    Removal *removal = context;
    removal->done(removal->context);
    free(removal);
}

static void on_removed(uv_work_t *work, int status) {
    (void)status;
    Removal *removal = work->data;
    if (removal->status == LWFR_OK) {
        store_write(removal->service->store, unlist, finish, removal);
    } else {
        log_line("%s", removal->error.message);
        finish(removal, NULL);
    }
}

void remains_remove(Service *service, int64_t job, void (*done)(void *context), void *context) {
    Removal *removal = memory_allocate(sizeof *removal);
    *removal = (Removal){
        .service = service, .job = job, .done = done, .context = context, .work.data = removal};
    uv_queue_work(service->loop, &removal->work, remove_folder, on_removed);
}
