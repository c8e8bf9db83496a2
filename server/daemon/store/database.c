#include "server/daemon/store/database.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "server/daemon/base/memory.h"

enum { BUSY_MILLISECONDS = 5000 };

typedef struct Prepared {
    SLIST_ENTRY(Prepared) link;
    const char *sql;
    sqlite3_stmt *statement;
} Prepared;

struct Database {
    sqlite3 *connection;
    SLIST_HEAD(, Prepared) prepared;
    bool writable;
    LwfrError failure;
};

bool database_has_failed(const Database *database) {
    return database->failure.status != LWFR_OK;
}

static bool check(Database *database, int code) {
    if (code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE &&
        !database_has_failed(database)) {
        lwfr_fail(&database->failure, LWFR_STORAGE, "%s", sqlite3_errmsg(database->connection));
    }
    return !database_has_failed(database);
}

/* contains(text, part) in SQL, which is many times faster than instr. */
static void contains(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    /* As blobs they are read where they lie, and as texts they would be copied. */
    const void *text = sqlite3_value_blob(arguments[0]);
    const void *part = sqlite3_value_blob(arguments[1]);
    size_t text_size = (size_t)sqlite3_value_bytes(arguments[0]);
    size_t part_size = (size_t)sqlite3_value_bytes(arguments[1]);
    sqlite3_result_int(context,
                       part_size == 0 || (text != NULL && part != NULL &&
                                          memmem(text, text_size, part, part_size) != NULL));
}

Database *database_open(const char *path, bool writable) {
    Database *database = memory_allocate(sizeof *database);
    database->writable = writable;
    int access = writable ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY;
    if (check(database,
              sqlite3_open_v2(path, &database->connection, access | SQLITE_OPEN_NOMUTEX, NULL))) {
        sqlite3_busy_timeout(database->connection, BUSY_MILLISECONDS);
        /* Or a statement whose parameter might suit a partial index is parsed at every binding. */
        sqlite3_db_config(database->connection, SQLITE_DBCONFIG_ENABLE_QPSG, 1, NULL);
        check(database, sqlite3_create_function(database->connection, "contains", 2,
                                                SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL, contains,
                                                NULL, NULL));
    }
    if (writable) {
        /* In WAL mode only FULL keeps a commit through a power cut. */
        database_script(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                                  "PRAGMA temp_store = MEMORY");
    } else {
        /* 4 MiB, in which a search finds the names of 100,000 jobs again. */
        database_script(database, "PRAGMA cache_size = -4096");
    }
    return database;
}

void database_close(Database *database) {
    if (database == NULL) {
        return;
    }
    while (!SLIST_EMPTY(&database->prepared)) {
        Prepared *prepared = SLIST_FIRST(&database->prepared);
        SLIST_REMOVE_HEAD(&database->prepared, link);
        sqlite3_finalize(prepared->statement);
        free(prepared);
    }
    sqlite3_close(database->connection);
    free(database);
}

void database_begin(Database *database) {
    database_change(database, database->writable ? "BEGIN IMMEDIATE" : "BEGIN", NULL);
}

LwfrStatus database_end(Database *database, LwfrError *error) {
    for (Prepared *at = SLIST_FIRST(&database->prepared); at != NULL; at = SLIST_NEXT(at, link)) {
        if (sqlite3_stmt_busy(at->statement)) {
            sqlite3_reset(at->statement);
        }
    }
    database_change(database, "COMMIT", NULL);
    if (!database_has_failed(database)) {
        return LWFR_OK;
    }
    /* This fails harmlessly where SQLite has rolled back already. */
    sqlite3_exec(database->connection, "ROLLBACK", NULL, NULL, NULL);
    *error = database->failure;
    database->failure.status = LWFR_OK;
    return error->status;
}

static sqlite3_stmt *prepare(Database *database, const char *sql) {
    for (Prepared *at = SLIST_FIRST(&database->prepared); at != NULL; at = SLIST_NEXT(at, link)) {
        if (at->sql == sql) {
            sqlite3_reset(at->statement);
            return at->statement;
        }
    }
    sqlite3_stmt *statement = NULL;
    if (check(database, sqlite3_prepare_v3(database->connection, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                           &statement, NULL))) {
        Prepared *prepared = memory_allocate(sizeof *prepared);
        *prepared = (Prepared){.sql = sql, .statement = statement};
        SLIST_INSERT_HEAD(&database->prepared, prepared, link);
    }
    return statement;
}

static int bind(sqlite3_stmt *statement, int place, const SqlValue *value) {
    switch (value->type) {
    case SQL_IS_INTEGER:
        return sqlite3_bind_int64(statement, place, value->integer);
    case SQL_IS_REAL:
        return sqlite3_bind_double(statement, place, value->real);
    default:
        return sqlite3_bind_text(statement, place, value->text, -1, SQLITE_STATIC);
    }
}

sqlite3_stmt *database_query(Database *database, const char *sql, const SqlValue *values) {
    sqlite3_stmt *statement = database_has_failed(database) ? NULL : prepare(database, sql);
    for (int i = 0; statement != NULL && values != NULL && values[i].type != SQL_END; i++) {
        check(database, bind(statement, i + 1, &values[i]));
    }
    return statement;
}

bool database_next(Database *database, sqlite3_stmt *query) {
    if (database_has_failed(database)) {
        return false;
    }
    int code = sqlite3_step(query);
    return check(database, code) && code == SQLITE_ROW;
}

int64_t database_integer(Database *database, const char *sql, const SqlValue *values) {
    sqlite3_stmt *query = database_query(database, sql, values);
    int64_t value = database_next(database, query) ? sqlite3_column_int64(query, 0) : 0;
    sqlite3_reset(query);
    return value;
}

int database_change(Database *database, const char *sql, const SqlValue *values) {
    database_next(database, database_query(database, sql, values));
    return database_has_failed(database) ? 0 : sqlite3_changes(database->connection);
}

int64_t database_insert(Database *database, const char *sql, const SqlValue *values) {
    return database_change(database, sql, values) > 0
               ? sqlite3_last_insert_rowid(database->connection)
               : 0;
}

void database_script(Database *database, const char *sql) {
    if (!database_has_failed(database)) {
        check(database, sqlite3_exec(database->connection, sql, NULL, NULL, NULL));
    }
}

void database_copy(Database *database, Database *source) {
    static const char *const without_log = "PRAGMA journal_mode = DELETE";
    if (database_has_failed(source)) {
        database->failure = source->failure;
    }
    database_script(database, without_log);
    if (database_has_failed(database)) {
        return;
    }
    sqlite3_backup *backup =
        sqlite3_backup_init(database->connection, "main", source->connection, "main");
    /* In one step, since every write to the source would start a series of them afresh. */
    int code = backup != NULL ? sqlite3_backup_step(backup, -1) : SQLITE_ERROR;
    sqlite3_backup_finish(backup);
    if (code != SQLITE_DONE) {
        lwfr_fail(&database->failure, LWFR_STORAGE, "%s", sqlite3_errstr(code));
    }
    /* The source's mode came with its pages, and is noticed at the first read. */
    database_script(database, "SELECT count(*) FROM sqlite_schema");
    database_script(database, without_log);
}
