/* A browser cannot put a token on a download or an event stream, and should not keep one where
 * scripts can read it. So it trades the token for a cookie. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/http/access.h"
#include "server/daemon/routes/routes.h"
#include "server/daemon/routes/storage.h"
#include "server/daemon/tokens/keyring.h"

typedef struct {
    char cookie[SECRET_SIZE]; /* the new one; empty when signing out */
    SecretHash token, previous;
    bool had_cookie, secure;
} SessionChange;

void handle_session(Request *request) {
    reply_json(request, MHD_HTTP_OK,
               json_pack("{ss? ss}", "name", *request->user != '\0' ? request->user : NULL, "role",
                         role_name(request->role)));
}

static void reply_with_cookie(Request *request) {
    const SessionChange *change = request->state;
    bool signed_in = *change->cookie != '\0';
    if (signed_in) {
        handle_session(request);
    } else {
        reply_empty(request, MHD_HTTP_NO_CONTENT);
    }
    char *header = memory_format(
        ACCESS_COOKIE "=%s; Max-Age=%d; Path=/; HttpOnly; SameSite=Strict%s", change->cookie,
        signed_in ? SESSION_SECONDS : 0, change->secure ? "; Secure" : "");
    reply_header(request, MHD_HTTP_HEADER_SET_COOKIE, header);
    free(header);
}

/* The change must hold by the client's next request. */
static void refresh_and_reply(Request *request) {
    LwfrError error;
    if (keyring_refresh(request->service->keyring, &error) == LWFR_OK) {
        reply_with_cookie(request);
    } else {
        reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "The database cannot be read: %s.",
                      error.message);
    }
}

static void on_stored(Request *request) {
    request_work(request, refresh_and_reply, NULL);
}

static void store_change(Transaction *transaction, void *context) {
    const Request *request = context;
    const SessionChange *change = request->state;
    session_remove(transaction->database, &change->previous);
    if (*change->cookie != '\0') {
        SecretHash hash = secret_hash(change->cookie);
        session_add(transaction->database, &hash, &change->token);
    }
}

static SessionChange *begin_change(Request *request) {
    SessionChange *change = request_keep(request, sizeof *change, NULL);
    char cookie[SECRET_SIZE];
    change->had_cookie = access_cookie(request, cookie);
    if (change->had_cookie) {
        change->previous = secret_hash(cookie);
    }
    /* The Origin tells of a proxy that adds TLS. */
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    change->secure = request->service->options.tls_cert != NULL ||
                     (origin != NULL && strncmp(origin, "https:", strlen("https:")) == 0);
    return change;
}

void handle_sign_in(Request *request) {
    if (*request->user == '\0') {
        handle_session(request);
        return;
    }
    /* If a cookie could buy the next one, it would never expire. */
    const char *token = access_token(request);
    if (token == NULL) {
        access_demand_token(request);
        return;
    }
    SessionChange *change = begin_change(request);
    change->token = secret_hash(token);
    if (secret_make(change->cookie)) {
        route_write(request, store_change, on_stored);
    } else {
        reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "There are no random bytes: %s.",
                      strerror(errno));
    }
}

/* Anyone may ask this, so only those who are known get as far as the database. */
void handle_sign_out(Request *request) {
    const SessionChange *change = begin_change(request);
    if (*request->user != '\0' && change->had_cookie) {
        route_write(request, store_change, on_stored);
    } else {
        reply_with_cookie(request);
    }
}
