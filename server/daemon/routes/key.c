#include "server/daemon/routes/key.h"

#include <gnutls/crypto.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/routes/storage.h"

enum { MAX_KEY_BYTES = 255 };

bool key_read(Request *request, SubmitKey *key, KeyFinder *finder) {
    const char *text = request_header(request, "Idempotency-Key");
    *key = (SubmitKey){
        .owner = request->user[0] != '\0' ? request->user : NULL,
        .key.key = text,
        .finder = finder,
    };
    if (text != NULL && (*text == '\0' || strlen(text) > MAX_KEY_BYTES)) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "The Idempotency-Key must have 1 to %d bytes.",
                      MAX_KEY_BYTES);
        return false;
    }
    return true;
}

static void hash_body(const Request *request, SubmitKey *key) {
    unsigned char hash[KEY_HASH_BYTES];
    if (gnutls_hash_fast(GNUTLS_DIG_SHA256, request->body.data, request->body.size, hash) != 0) {
        memory_require(NULL);
    }
    for (size_t i = 0; i < KEY_HASH_BYTES; i++) {
        snprintf(key->body_hash + 2 * i, 3, "%02x", hash[i]);
    }
    key->key.body_hash = key->body_hash;
}

void key_look_again(Request *request, SubmitKey *key, Database *database) {
    key->same_body = true;
    request->id = key->finder(database, key->owner, key->key, &key->same_body);
}

void key_look_up(Request *request, SubmitKey *key) {
    hash_body(request, key);
    Database *database = store_read_begin(request->service->store);
    key_look_again(request, key, database);
    route_end_read(request, database);
}

bool key_check_body(Request *request, const SubmitKey *key, const char *noun) {
    if (!key->same_body) {
        reply_problem(request, MHD_HTTP_UNPROCESSABLE_CONTENT,
                      "This Idempotency-Key came with another body before, and made %s %" PRId64
                      ". A new %s needs a new key.",
                      noun, request->id, noun);
    }
    return key->same_body;
}
