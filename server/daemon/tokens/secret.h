/* Tokens and cookies, and the hashes that are kept in their place. */
#ifndef LWFR_SERVER_DAEMON_TOKENS_SECRET_H
#define LWFR_SERVER_DAEMON_TOKENS_SECRET_H

#include <stdbool.h>

enum { SECRET_MIN_LENGTH = 32, SECRET_MAX_LENGTH = 256, SECRET_SIZE = SECRET_MAX_LENGTH + 1 };

typedef struct {
    char hex[65];
} SecretHash;

/* 256 random bits. False, with errno set, if the system has none to give. */
bool secret_make(char secret[SECRET_SIZE]);

/* Whether a secret made elsewhere is long enough, and fits in an Authorization header. */
bool secret_is_usable(const char *secret);

SecretHash secret_hash(const char *secret);

#endif
