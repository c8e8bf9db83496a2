/* One batch is under way at a time, so that a large study takes one thread of the pool and leaves
 * room between its writes. */
#include "server/daemon/jobs/removal.h"

#include <inttypes.h>
#include <stdlib.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"

enum { BATCH_JOBS = 256 };

typedef struct {
    Service *service;
    int64_t next, last;
    void (*done)(void *context);
    void *context;
    Work work;
    int64_t removed[BATCH_JOBS];
    int listed_count, removed_count;
} Removal;

static void begin_batch(Removal *removal);

static int list_batch(const Removal *removal, int64_t *jobs) {
    Store *store = removal->service->store;
    Database *database = store_read_begin(store);
    sqlite3_stmt *rows = database_query(
        database, "SELECT job FROM pending_removals WHERE job BETWEEN ?1 AND ?2 ORDER BY job",
        SQL_VALUES(SQL_INTEGER(removal->next), SQL_INTEGER(removal->last)));
    int count = 0;
    while (count < BATCH_JOBS && database_next(database, rows)) {
        jobs[count++] = sqlite3_column_int64(rows, 0);
    }
    LwfrError error;
    return store_read_end(store, database, &error) == LWFR_OK ? count : 0;
}

static void remove_folders(void *context) {
    Removal *removal = context;
    int64_t jobs[BATCH_JOBS];
    int count = list_batch(removal, jobs);
    removal->listed_count = count;
    removal->removed_count = 0;
    const DataFolder *data = &removal->service->data;
    LwfrError error;
    for (int i = 0; i < count; i++) {
        if (folder_remove_unsynced(data, jobs[i], &error) == LWFR_OK) {
            removal->removed[removal->removed_count++] = jobs[i];
        } else {
            log_line("%s", error.message);
        }
        removal->next = jobs[i] + 1;
    }
    if (removal->removed_count > 0 && folder_sync_removals(data, &error) != LWFR_OK) {
        log_line("%s", error.message);
        removal->removed_count = 0;
    }
}

static void unlist(Transaction *transaction, void *context) {
    const Removal *removal = context;
    for (int i = 0; i < removal->removed_count; i++) {
        database_change(transaction->database, "DELETE FROM pending_removals WHERE job = ?1",
                        SQL_VALUES(SQL_INTEGER(removal->removed[i])));
    }
}

static void end_batch(void *context, const LwfrError *failure) {
    (void)failure;
    Removal *removal = context;
    Service *service = removal->service;
    if (removal->listed_count == BATCH_JOBS && !service->stopping) {
        begin_batch(removal);
        return;
    }
    if (removal->done != NULL) {
        removal->done(removal->context);
    }
    free(removal);
    if (--service->removals.count == 0 && service->removals.over != NULL) {
        service->removals.over(service->removals.context);
    }
}

static void on_removed(void *context) {
    Removal *removal = context;
    if (removal->removed_count > 0) {
        store_write(removal->service->store, unlist, end_batch, removal);
    } else {
        end_batch(removal, NULL);
    }
}

static void begin_batch(Removal *removal) {
    char *group = memory_format("removal from %" PRId64, removal->next);
    thread_pool_run(removal->service->job_threads, &removal->work, group);
    free(group);
}

void removal_begin(Service *service, int64_t first, int64_t last, void (*done)(void *context),
                   void *context) {
    Removal *removal = memory_allocate(sizeof *removal);
    *removal = (Removal){.service = service,
                         .next = first,
                         .last = last,
                         .done = done,
                         .context = context,
                         .work = {.run = remove_folders, .done = on_removed, .context = removal}};
    service->removals.count++;
    begin_batch(removal);
}

void removal_await_all(Service *service, void (*over)(void *context), void *context) {
    service->removals.over = over;
    service->removals.context = context;
    if (service->removals.count == 0) {
        over(context);
    }
}
