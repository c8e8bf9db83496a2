/* The database as the rest of the daemon uses it. Any thread reads, and never waits for a write.
 * One thread writes, and commits together all that queued up during the previous commit. */
#ifndef LWFR_SERVER_DAEMON_STORE_STORE_H
#define LWFR_SERVER_DAEMON_STORE_STORE_H

#include <uv.h>

#include "server/daemon/base/changes.h"
#include "server/daemon/store/database.h"

typedef struct Store Store;

/* One write: all of it is committed or none. */
typedef struct {
    Database *database;
    Change *changes;
    size_t change_count;
} Transaction;

/* Runs on the store's thread. It runs again if a write grouped with it fails, so it must set its
 * results afresh and have no other effect outside the transaction. */
typedef void StoreApply(Transaction *transaction, void *context);

/* Runs on the loop, once the write is on disk and its changes are announced. `failure` is NULL
 * on success. */
typedef void StoreDone(void *context, const LwfrError *failure);

/* Creates or migrates the database. NULL on failure. */
Store *store_open(uv_loop_t *loop, const char *path, Changes *changes, LwfrError *error);

/* Nothing may be reading or writing. The loop must run once more to finish the closing. */
void store_close(Store *store);

/* From the loop. Writes are applied in the order of these calls. */
void store_write(Store *store, StoreApply *apply, StoreDone *done, void *context);

/* Writes on the calling thread and announces nothing. Only before the first store_write. */
LwfrStatus store_write_at_start(Store *store, StoreApply *apply, void *context, LwfrError *error);

/* Has `change` announced if the write is committed. */
void transaction_announce(Transaction *transaction, Change change);

/* A snapshot of the database. The loop itself may only look up single rows by key. */
Database *store_read_begin(Store *store);
LwfrStatus store_read_end(Store *store, Database *database, LwfrError *error);

/* The calling thread's reads between these two share one snapshot, which spares each three system
 * calls. The loop announces no write meanwhile, so none of its reads misses what a client may have
 * been told. */
void store_begin_sharing(void);
void store_end_sharing(Store *store);

#endif
