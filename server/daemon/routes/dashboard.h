/* The dashboard's page. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_DASHBOARD_H
#define LWFR_SERVER_DAEMON_ROUTES_DASHBOARD_H

#include "server/daemon/http/request.h"

/* False after `make WEB=0`. */
bool dashboard_is_built(void);

void dashboard_reply_page(Request *request);

#endif
