#include "server/daemon/tokens/secret.h"

#include <gnutls/crypto.h>
#include <gnutls/gnutls.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/daemon/base/log.h"

/* Lets people and scanners recognise a secret that was left lying about. */
#define PREFIX "lwfr_"

enum { SECRET_BYTES = 32 };

static void write_hex(const unsigned char bytes[SECRET_BYTES], char *text) {
    static const char digits[] = "0123456789abcdef";
    for (int i = 0; i < SECRET_BYTES; i++) {
        *text++ = digits[bytes[i] >> 4];
        *text++ = digits[bytes[i] & 15];
    }
    *text = '\0';
}

bool secret_make(char secret[SECRET_SIZE]) {
    unsigned char bytes[SECRET_BYTES];
    if (getentropy(bytes, sizeof bytes) != 0) {
        return false;
    }
    write_hex(bytes, stpcpy(secret, PREFIX));
    return true;
}

bool secret_is_usable(const char *secret) {
    size_t length =
        strspn(secret, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~+/=");
    return secret[length] == '\0' && length >= SECRET_MIN_LENGTH && length <= SECRET_MAX_LENGTH;
}

/* A secret is too long to guess, so it needs neither salt nor a slow hash. */
SecretHash secret_hash(const char *secret) {
    unsigned char bytes[SECRET_BYTES];
    int code = gnutls_hash_fast(GNUTLS_DIG_SHA256, secret, strlen(secret), bytes);
    if (code != 0) {
        log_line("cannot compute SHA-256: %s", gnutls_strerror(code));
        abort();
    }
    SecretHash hash;
    write_hex(bytes, hash.hex);
    return hash;
}
