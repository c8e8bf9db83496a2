/* Who may ask what. Each function that returns false has replied with a problem. */
#ifndef LWFR_SERVER_DAEMON_HTTP_ACCESS_H
#define LWFR_SERVER_DAEMON_HTTP_ACCESS_H

#include <string.h>

#include "server/daemon/http/request.h"
#include "server/daemon/tokens/secret.h"
#include "solver/status.h"

#define ACCESS_COOKIE "lwfr_session"

/* Refuses what access_open is sure to refuse, before a data folder is made for nothing. */
LwfrStatus access_check_early(const struct Service *service, LwfrError *error);

/* Sets the service's `keyring`, once its store is open. Refuses an address at which strangers could
 * reach an open service. */
LwfrStatus access_open(struct Service *service, LwfrError *error);

/* Before the store closes, and also if access_open failed or was never called. */
void access_close(struct Service *service);

/* Sets the request's role and user. A stream asks again, since a token can be revoked. */
bool access_identify(Request *request);

/* Whether that role is enough for the request's route. */
bool access_permit(Request *request);

/* The token that the request carries, right or wrong; or NULL. */
const char *access_token(const Request *request);

/* Whether it carries the cookie of a session, right or wrong. */
bool access_cookie(const Request *request, char cookie[SECRET_SIZE]);

/* Replies 401. */
void access_demand_token(Request *request);

/* Whether the request may change a job of that owner, which may be NULL. It does not reply, and may
 * be called on any thread. */
static inline bool access_may_change(const Request *request, const char *owner) {
    return request->role == ROLE_ADMIN || (owner != NULL && strcmp(owner, request->user) == 0);
}

#endif
