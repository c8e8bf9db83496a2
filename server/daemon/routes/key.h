/* The Idempotency-Key of a request that submits a job or a study. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_KEY_H
#define LWFR_SERVER_DAEMON_ROUTES_KEY_H

#include "server/daemon/jobs/record.h"
#include "server/daemon/routes/routes.h"

enum { KEY_HASH_BYTES = 32 };

typedef struct {
    const char *owner; /* or NULL */
    JobKey key;
    KeyFinder *finder;
    char body_hash[2 * KEY_HASH_BYTES + 1];
    bool same_body; /* as that of what the request's `id` names */
} SubmitKey;

/* Each function that returns false has replied with a problem. */

bool key_read(Request *request, SubmitKey *key, KeyFinder *finder);

/* Off the loop, for a request that has a key. Sets its `id` if it is a repeat, or replies with a
 * problem. That comes before the body is checked, since the limits may have changed meanwhile. */
void key_look_up(Request *request, SubmitKey *key);

/* The same inside the write. Of requests that race with one key, only the first finds none. */
void key_look_again(Request *request, SubmitKey *key, Database *database);

/* Refuses a repeat with another body. `noun` is "job" or "study". */
bool key_check_body(Request *request, const SubmitKey *key, const char *noun);

#endif
