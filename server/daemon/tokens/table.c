#include "server/daemon/tokens/table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"

#define NOW "(strftime('%s') * 1000)"

static const char *const role_names[] = {
    [ROLE_ANYONE] = "anyone",
    [ROLE_VIEWER] = "viewer",
    [ROLE_USER] = "user",
    [ROLE_ADMIN] = "admin",
};

const char *role_name(Role role) {
    return role_names[role];
}

Role role_named(const char *name) {
    Role role = ROLE_ADMIN;
    while (role != ROLE_ANYONE && strcasecmp(name, role_names[role]) != 0) {
        role--;
    }
    return role;
}

int64_t tokens_revision(Database *database) {
    return database_integer(database, "SELECT revision FROM access_revision", NULL);
}

static bool change(Database *database, const char *sql, const SqlValue *values) {
    return database_change(database, sql, values) > 0 &&
           database_change(database, "UPDATE access_revision SET revision = revision + 1", NULL);
}

Credentials tokens_read(Database *database) {
    Credentials all = {
        .revision = tokens_revision(database),
        .guarded = database_integer(database, "SELECT EXISTS (SELECT 1 FROM tokens)", NULL),
    };
    sqlite3_stmt *row = database_query(
        database,
        "SELECT hash, ?1, role, name, ?3 FROM tokens WHERE revoked_at IS NULL UNION ALL "
        "SELECT sessions.hash, ?2, role, name, expires_at FROM sessions "
        "JOIN tokens ON tokens.hash = token WHERE revoked_at IS NULL ORDER BY 1",
        SQL_VALUES(SQL_INTEGER(CREDENTIAL_TOKEN), SQL_INTEGER(CREDENTIAL_SESSION),
                   SQL_INTEGER(INT64_MAX)));
    for (size_t capacity = 0; database_next(database, row);) {
        if (all.count == capacity) {
            capacity = 2 * capacity + 16;
            all.items = memory_require(reallocarray(all.items, capacity, sizeof *all.items));
        }
        Credential *item = &all.items[all.count++];
        snprintf(item->hash.hex, sizeof item->hash.hex, "%s", database_text(row, 0));
        item->kind = (CredentialKind)sqlite3_column_int(row, 1);
        item->role = role_named(database_text(row, 2));
        snprintf(item->name, sizeof item->name, "%s", database_text(row, 3));
        item->expires_at = sqlite3_column_int64(row, 4);
    }
    return all;
}

TokenAddition token_add(Database *database, const char *name, Role role, const SecretHash *hash) {
    const SqlValue *token =
        SQL_VALUES(SQL_TEXT(hash->hex), SQL_TEXT(name), SQL_TEXT(role_name(role)));
    if (change(database,
               "INSERT INTO tokens (hash, name, role, created_at) VALUES (?1, ?2, ?3, " NOW ") "
               "ON CONFLICT DO NOTHING",
               token)) {
        return TOKEN_ADDED;
    }
    if (database_integer(database,
                         "SELECT 1 FROM tokens WHERE hash = ?1 AND name = ?2 AND role = ?3 "
                         "AND revoked_at IS NULL",
                         token)) {
        return TOKEN_ALREADY_THERE;
    }
    return database_integer(database, "SELECT 1 FROM tokens WHERE name = ?1 AND revoked_at IS NULL",
                            SQL_VALUES(SQL_TEXT(name)))
               ? TOKEN_NAME_TAKEN
               : TOKEN_SECRET_TAKEN;
}

bool token_revoke(Database *database, const char *name) {
    return change(database,
                  "UPDATE tokens SET revoked_at = " NOW " WHERE name = ?1 AND revoked_at IS NULL",
                  SQL_VALUES(SQL_TEXT(name)));
}

sqlite3_stmt *tokens_list(Database *database) {
    return database_query(database,
                          "SELECT name, role, "
                          "strftime('%Y-%m-%dT%H:%M:%SZ', created_at / 1000, 'unixepoch') "
                          "FROM tokens WHERE revoked_at IS NULL ORDER BY name",
                          NULL);
}

void session_add(Database *database, const SecretHash *hash, const SecretHash *token) {
    change(database, "INSERT INTO sessions (hash, token, expires_at) VALUES (?1, ?2, " NOW " + ?3)",
           SQL_VALUES(SQL_TEXT(hash->hex), SQL_TEXT(token->hex),
                      SQL_INTEGER(SESSION_SECONDS * INT64_C(1000))));
    change(database,
           "DELETE FROM sessions WHERE expires_at <= " NOW " OR id IN "
           "(SELECT id FROM sessions WHERE token = ?1 ORDER BY id DESC LIMIT -1 OFFSET ?2)",
           SQL_VALUES(SQL_TEXT(token->hex), SQL_INTEGER(SESSIONS_PER_TOKEN)));
}

void session_remove(Database *database, const SecretHash *hash) {
    change(database, "DELETE FROM sessions WHERE hash = ?1", SQL_VALUES(SQL_TEXT(hash->hex)));
}
