/* Query parameters. Each function that returns false has replied with a problem. */
#ifndef LWFR_SERVER_DAEMON_HTTP_QUERY_H
#define LWFR_SERVER_DAEMON_HTTP_QUERY_H

#include "server/daemon/http/request.h"

/* Refuses any that the route does not list, that comes twice, or that is not text. */
bool query_check(Request *request);

/* NULL if it is absent or empty, as a form sends a field that was left blank. */
const char *query_text(const Request *request, const char *name);

/* These leave `value` as it is if the parameter is absent or empty. */
bool query_integer(Request *request, const char *name, int64_t least, int64_t most, int64_t *value);
bool query_number(Request *request, const char *name, double least, double most, double *value);
bool query_boolean(Request *request, const char *name, bool *value);

#endif
