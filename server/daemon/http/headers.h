/* Request headers that are lists, and so may come as several lines. */
#ifndef LWFR_SERVER_DAEMON_HTTP_HEADERS_H
#define LWFR_SERVER_DAEMON_HTTP_HEADERS_H

#include "server/daemon/http/request.h"

/* All the lines of that name as a new string, joined by `separator`; or NULL if there are none. */
char *headers_join(const Request *request, const char *name, const char *separator);

#endif
