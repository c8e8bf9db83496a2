/* One connection to SQLite, for one thread at a time.
 *
 * Failure is sticky: after the first, queries give no rows and statements do nothing until the
 * transaction ends and reports it. So code inside a transaction checks no statuses. */
#ifndef LWFR_SERVER_DAEMON_STORE_DATABASE_H
#define LWFR_SERVER_DAEMON_STORE_DATABASE_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

#include "solver/status.h"

typedef struct Database Database;

typedef struct {
    enum { SQL_END, SQL_IS_INTEGER, SQL_IS_REAL, SQL_IS_TEXT } type;
    union {
        int64_t integer;
        double real;
        const char *text; /* NULL binds as NULL; must outlive the statement's last step */
    };
} SqlValue;

#define SQL_INTEGER(value) ((SqlValue){.type = SQL_IS_INTEGER, .integer = (value)})
#define SQL_REAL(value) ((SqlValue){.type = SQL_IS_REAL, .real = (value)})
#define SQL_TEXT(value) ((SqlValue){.type = SQL_IS_TEXT, .text = (value)})
#define SQL_VALUES(...) ((const SqlValue[]){__VA_ARGS__, {.type = SQL_END}})

/* Never NULL: a failure to open is reported like any other. */
Database *database_open(const char *path, bool writable);
void database_close(Database *database);

void database_begin(Database *database);

bool database_has_failed(const Database *database);

/* Commits, or rolls back and reports if anything failed. All rows read become invalid. */
LwfrStatus database_end(Database *database, LwfrError *error);

/* Starts a query, whose rows database_next steps through. `sql` is a string constant, prepared
 * once and found again by its address. `values` are for ?1, ?2 and so on, or NULL. */
sqlite3_stmt *database_query(Database *database, const char *sql, const SqlValue *values);
bool database_next(Database *database, sqlite3_stmt *query);

/* The first column of a query's first row, or 0. */
int64_t database_integer(Database *database, const char *sql, const SqlValue *values);

/* Returns how many rows changed. */
int database_change(Database *database, const char *sql, const SqlValue *values);

/* Returns the new row's id. */
int64_t database_insert(Database *database, const char *sql, const SqlValue *values);

/* Runs any number of statements, which are not kept. */
void database_script(Database *database, const char *sql);

/* Outside a transaction. Replaces the content by a snapshot of `source`, whose writers go on
 * meanwhile. The result is one file, which can be read on a disk that cannot be written. A failure
 * is reported by the next transaction. */
void database_copy(Database *database, Database *source);

static inline const char *database_text(sqlite3_stmt *row, int column) {
    return (const char *)sqlite3_column_text(row, column);
}

#endif
