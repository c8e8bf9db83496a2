/* libmicrohttpd inside the loop. */
#ifndef LWFR_SERVER_DAEMON_HTTP_SERVER_H
#define LWFR_SERVER_DAEMON_HTTP_SERVER_H

#include "server/daemon/base/address.h"
#include "server/daemon/http/router.h"
#include "solver/status.h"

typedef struct HttpServer HttpServer;

/* Listens, and writes the port that it got into `address`. Handlers find `service` in their
 * request. NULL on failure. */
HttpServer *http_open(uv_loop_t *loop, struct Service *service, const Route *routes,
                      Address *address, LwfrError *error);

/* Takes no more requests, wakes those that sleep, and gives replies a moment to go out. Then frees
 * the server and calls `closed`. */
void http_close(HttpServer *server, void (*closed)(void *context), void *context);

#endif
