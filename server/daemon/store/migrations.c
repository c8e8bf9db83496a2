#include "server/daemon/store/migrations.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "api/asset.h"
#include "solver/try.h"

/* In the order of their numbered names. A database's user_version counts those applied to it. */
extern const LwfrAsset lwfr_migrations[];

enum { APPLICATION_ID = 0x6C776672 }; /* "lwfr" */

static bool is_damaged(Database *database) {
    sqlite3_stmt *row = database_query(database, "PRAGMA quick_check(1)", NULL);
    bool damaged = database_next(database, row) && strcmp(database_text(row, 0), "ok") != 0;
    sqlite3_reset(row);
    return damaged;
}

/* SQLite's library has no symbol versions, so the loader would accept one that is too old. */
enum { LEAST_SQLITE = 3038000 };

static LwfrStatus inspect(Database *database, LwfrError *error) {
    if (sqlite3_libversion_number() < LEAST_SQLITE) {
        return lwfr_fail(error, LWFR_STORAGE, "SQLite is %s, but lwfrd needs 3.38 or later",
                         sqlite3_libversion());
    }
    int64_t known = 0;
    while (lwfr_migrations[known].name != NULL) {
        known++;
    }
    if (database_integer(database, "SELECT count(*) FROM sqlite_schema", NULL) > 0 &&
        database_integer(database, "PRAGMA application_id", NULL) != APPLICATION_ID) {
        return lwfr_fail(error, LWFR_STORAGE, "it belongs to another program");
    }
    int64_t applied = database_integer(database, "PRAGMA user_version", NULL);
    if (applied < 0 || applied > known) {
        return lwfr_fail(error, LWFR_STORAGE,
                         "it was written by a newer lwfrd (schema %" PRId64
                         ", and this one knows up to %" PRId64 ")",
                         applied, known);
    }
    if (is_damaged(database)) {
        return lwfr_fail(
            error, LWFR_STORAGE,
            "it is damaged; restore it from a backup, or move it away to start afresh");
    }
    return LWFR_OK;
}

static LwfrStatus upgrade(Database *database, LwfrError *error) {
    LWFR_TRY(inspect(database, error));
    int64_t applied = database_integer(database, "PRAGMA user_version", NULL);
    for (; lwfr_migrations[applied].name != NULL; applied++) {
        char stamp[96];
        snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %" PRId64,
                 APPLICATION_ID, applied + 1);
        database_script(database, lwfr_migrations[applied].data);
        database_script(database, stamp);
    }
    return LWFR_OK;
}

static LwfrStatus transact(Database *database, LwfrStatus (*step)(Database *, LwfrError *),
                           LwfrError *error) {
    database_begin(database);
    LwfrStatus refusal = step(database, error);
    LwfrError later;
    LwfrStatus failure = database_end(database, refusal != LWFR_OK ? &later : error);
    return refusal != LWFR_OK ? refusal : failure;
}

LwfrStatus migrations_apply(Database *database, LwfrError *error) {
    return transact(database, upgrade, error);
}

LwfrStatus migrations_check(Database *database, LwfrError *error) {
    return transact(database, inspect, error);
}
