/* Who may ask what. Each function that returns false has replied with a problem. */
#ifndef LWFR_SERVER_DAEMON_HTTP_ACCESS_H
#define LWFR_SERVER_DAEMON_HTTP_ACCESS_H

#include "server/daemon/base/address.h"
#include "server/daemon/http/request.h"
#include "solver/status.h"

/* Refuses an address at which strangers could reach an open service. */
LwfrStatus access_check_address(const Address *address, LwfrError *error);

/* Sets the request's role. */
bool access_identify(Request *request);

/* Whether that role is enough for the request's route. */
bool access_permit(Request *request);

#endif
