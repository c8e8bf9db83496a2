/* Tokens and sessions in the database. Each function is a part of the caller's transaction. */
#ifndef LWFR_SERVER_DAEMON_TOKENS_TABLE_H
#define LWFR_SERVER_DAEMON_TOKENS_TABLE_H

#include "server/daemon/http/request.h"
#include "server/daemon/store/database.h"
#include "server/daemon/tokens/secret.h"

enum { SESSION_SECONDS = 30 * 86400, SESSIONS_PER_TOKEN = 100 };

const char *role_name(Role role);

/* ROLE_ANYONE if no token can have a role of that name. */
Role role_named(const char *name);

typedef enum { CREDENTIAL_TOKEN, CREDENTIAL_SESSION } CredentialKind;

/* What a secret proves. */
typedef struct {
    SecretHash hash;
    CredentialKind kind;
    Role role;
    char name[USER_NAME_SIZE];
    int64_t expires_at; /* milliseconds since 1970 */
} Credential;

typedef struct {
    int64_t revision;
    bool guarded; /* whether there has ever been a token */
    size_t count;
    Credential *items; /* in the order of their hashes; the owner frees them */
} Credentials;

/* Grows with every change. */
int64_t tokens_revision(Database *database);

/* The tokens that are not revoked, and their sessions. */
Credentials tokens_read(Database *database);

typedef enum {
    TOKEN_ADDED,
    TOKEN_ALREADY_THERE, /* with this very name, role and secret */
    TOKEN_NAME_TAKEN,
    TOKEN_SECRET_TAKEN, /* by another token, or a revoked one */
} TokenAddition;

TokenAddition token_add(Database *database, const char *name, Role role, const SecretHash *hash);

/* False if no token has that name. */
bool token_revoke(Database *database, const char *name);

/* Rows of name, role and time of creation, by name. */
sqlite3_stmt *tokens_list(Database *database);

/* Also drops the sessions that have expired, and the token's oldest beyond its limit. */
void session_add(Database *database, const SecretHash *hash, const SecretHash *token);
void session_remove(Database *database, const SecretHash *hash);

#endif
