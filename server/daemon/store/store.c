#include "server/daemon/store/store.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/store/migrations.h"
#include "server/daemon/store/reserve.h"

enum { MAX_IDLE_READERS = 8 };

typedef struct Write {
    STAILQ_ENTRY(Write) link;
    StoreApply *apply;
    StoreDone *done;
    void *context;
    Transaction transaction;
    LwfrError failure;
} Write;

typedef STAILQ_HEAD(Writes, Write) Writes;

struct Store {
    char *path;
    Changes *changes;
    Database *writer;
    Reserve reserve;
    pthread_t thread;
    uv_async_t committed;

    pthread_mutex_t mutex; /* guards all below */
    pthread_cond_t wake;
    Writes waiting, finished;
    bool closing;
    Database *idle_readers[MAX_IDLE_READERS];
    int idle_reader_count;
};

/* Commits the writes from `first` up to `end`. If they fail, `first` says why. */
static bool try_commit(Database *database, Write *first, const Write *end) {
    database_begin(database);
    for (Write *write = first; write != end; write = STAILQ_NEXT(write, link)) {
        write->transaction.database = database;
        write->transaction.change_count = 0;
        write->failure.status = LWFR_OK;
        write->apply(&write->transaction, write->context);
    }
    return database_end(database, &first->failure) == LWFR_OK;
}

static bool commit(Store *store, Write *first, const Write *end) {
    if (try_commit(store->writer, first, end)) {
        reserve_take(&store->reserve);
        return true;
    }
    return reserve_release(&store->reserve) && try_commit(store->writer, first, end);
}

/* Trying each write alone after a failure keeps one from spoiling the others. */
static void commit_group(Store *store, Writes *group) {
    Write *first = STAILQ_FIRST(group);
    if (commit(store, first, NULL) || STAILQ_NEXT(first, link) == NULL) {
        return;
    }
    for (Write *write = first; write != NULL; write = STAILQ_NEXT(write, link)) {
        commit(store, write, STAILQ_NEXT(write, link));
    }
}

static void *write_until_closed(void *argument) {
    Store *store = argument;
    pthread_mutex_lock(&store->mutex);
    while (!store->closing) {
        if (STAILQ_EMPTY(&store->waiting)) {
            pthread_cond_wait(&store->wake, &store->mutex);
            continue;
        }
        Writes group = STAILQ_HEAD_INITIALIZER(group);
        STAILQ_CONCAT(&group, &store->waiting);
        pthread_mutex_unlock(&store->mutex);
        commit_group(store, &group);
        pthread_mutex_lock(&store->mutex);
        STAILQ_CONCAT(&store->finished, &group);
        uv_async_send(&store->committed);
    }
    pthread_mutex_unlock(&store->mutex);
    return NULL;
}

static void report(Store *store, Write *write) {
    if (write->failure.status == LWFR_OK) {
        for (size_t i = 0; i < write->transaction.change_count; i++) {
            changes_announce(store->changes, write->transaction.changes[i]);
        }
        write->done(write->context, NULL);
    } else {
        log_line("cannot write to %s: %s", store->path, write->failure.message);
        write->done(write->context, &write->failure);
    }
    free(write->transaction.changes);
    free(write);
}

static void on_committed(uv_async_t *handle) {
    Store *store = handle->data;
    pthread_mutex_lock(&store->mutex);
    Write *write = STAILQ_FIRST(&store->finished);
    STAILQ_INIT(&store->finished);
    pthread_mutex_unlock(&store->mutex);
    while (write != NULL) {
        Write *next = STAILQ_NEXT(write, link);
        report(store, write);
        write = next;
    }
}

void store_write(Store *store, StoreApply *apply, StoreDone *done, void *context) {
    Write *write = memory_allocate(sizeof *write);
    *write = (Write){.apply = apply, .done = done, .context = context};
    pthread_mutex_lock(&store->mutex);
    STAILQ_INSERT_TAIL(&store->waiting, write, link);
    pthread_mutex_unlock(&store->mutex);
    pthread_cond_signal(&store->wake);
}

LwfrStatus store_write_at_start(Store *store, StoreApply *apply, void *context, LwfrError *error) {
    Write write = {.apply = apply, .context = context};
    bool written = commit(store, &write, NULL);
    free(write.transaction.changes);
    return written ? LWFR_OK
                   : lwfr_fail(error, write.failure.status, "cannot write to %s: %s", store->path,
                               write.failure.message);
}

void transaction_announce(Transaction *transaction, Change change) {
    size_t count = transaction->change_count++;
    /* The room doubles at each power of two. */
    if ((count & (count - 1)) == 0) {
        transaction->changes =
            memory_require(reallocarray(transaction->changes, 2 * count + 1, sizeof change));
    }
    transaction->changes[count] = change;
}

static _Thread_local struct {
    bool is_on;
    Database *database; /* or NULL until the first read */
} sharing;

void store_begin_sharing(void) {
    sharing.is_on = true;
}

void store_end_sharing(Store *store) {
    sharing.is_on = false;
    if (sharing.database != NULL) {
        store_read_end(store, sharing.database, &(LwfrError){0});
    }
}

Database *store_read_begin(Store *store) {
    if (sharing.database != NULL) {
        return sharing.database;
    }
    pthread_mutex_lock(&store->mutex);
    Database *database =
        store->idle_reader_count > 0 ? store->idle_readers[--store->idle_reader_count] : NULL;
    pthread_mutex_unlock(&store->mutex);
    if (database == NULL) {
        database = database_open(store->path, false);
    }
    database_begin(database);
    sharing.database = sharing.is_on ? database : NULL;
    return database;
}

LwfrStatus store_read_end(Store *store, Database *database, LwfrError *error) {
    if (sharing.is_on && !database_has_failed(database)) {
        return LWFR_OK;
    }
    sharing.database = NULL;
    LwfrStatus status = database_end(database, error);
    if (status != LWFR_OK) {
        log_line("cannot read %s: %s", store->path, error->message);
    }
    pthread_mutex_lock(&store->mutex);
    bool keep = status == LWFR_OK && store->idle_reader_count < MAX_IDLE_READERS;
    if (keep) {
        store->idle_readers[store->idle_reader_count++] = database;
    }
    pthread_mutex_unlock(&store->mutex);
    if (!keep) {
        database_close(database);
    }
    return status;
}

/* The writer closes last, since only it can fold the write-ahead log into the database. */
static void destroy(Store *store) {
    for (int i = 0; i < store->idle_reader_count; i++) {
        database_close(store->idle_readers[i]);
    }
    database_close(store->writer);
    free(store->reserve.path);
    free(store->path);
    free(store);
}

Store *store_open(uv_loop_t *loop, const char *path, Changes *changes, LwfrError *error) {
    Store *store = memory_allocate(sizeof *store);
    *store = (Store){
        .path = memory_format("%s", path),
        .changes = changes,
        .writer = database_open(path, true),
        .committed.data = store,
        .mutex = PTHREAD_MUTEX_INITIALIZER,
        .wake = PTHREAD_COND_INITIALIZER,
        .waiting = STAILQ_HEAD_INITIALIZER(store->waiting),
        .finished = STAILQ_HEAD_INITIALIZER(store->finished),
    };
    store->reserve = (Reserve){.path = memory_format("%s-reserve", path), .neighbour = store->path};
    LwfrError cause;
    if (migrations_apply(store->writer, &cause) != LWFR_OK) {
        lwfr_fail(error, cause.status, "cannot use the database %s: %s", path, cause.message);
        destroy(store);
        return NULL;
    }
    int code = pthread_create(&store->thread, NULL, write_until_closed, store);
    if (code != 0) {
        lwfr_fail(error, LWFR_OUT_OF_MEMORY, "cannot start a thread: %s", strerror(code));
        destroy(store);
        return NULL;
    }
    uv_async_init(loop, &store->committed, on_committed);
    return store;
}

static void on_closed(uv_handle_t *handle) {
    destroy(handle->data);
}

void store_close(Store *store) {
    if (store == NULL) {
        return;
    }
    pthread_mutex_lock(&store->mutex);
    store->closing = true;
    pthread_mutex_unlock(&store->mutex);
    pthread_cond_signal(&store->wake);
    pthread_join(store->thread, NULL);
    uv_close((uv_handle_t *)&store->committed, on_closed);
}
