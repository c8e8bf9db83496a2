/* On loopback the service is open to this machine's programs. A web page runs on this machine too,
 * but gives itself away: by its Origin, or by the Host if its name was pointed at loopback. */
#include "server/daemon/http/access.h"

#include <string.h>

#include "server/daemon/http/reply.h"
#include "server/daemon/http/router.h"
#include "server/daemon/service.h"

#define SCHEME "http://"

void access_close(Service *service) {
    (void)service;
}

LwfrStatus access_open(Service *service, LwfrError *error) {
    const Address *address = &service->options.listen;
    if (address_is_loopback(address)) {
        return LWFR_OK;
    }
    char text[ADDRESS_TEXT_SIZE];
    address_format(address, text);
    return lwfr_fail(error, LWFR_INVALID_INPUT,
                     "will not listen on %s, where anyone on the network could run jobs; use a "
                     "loopback address such as 127.0.0.1, and an SSH tunnel from other machines",
                     text);
}

/* Any port will do, since a tunnel may have its own. */
static bool is_local_host(const char *host) {
    Address address;
    return address_parse(host, 0, &address) && address_is_loopback(&address);
}

static bool is_own_origin(const char *origin, const char *host) {
    return host != NULL && strncmp(origin, SCHEME, strlen(SCHEME)) == 0 &&
           strcasecmp(origin + strlen(SCHEME), host) == 0;
}

bool access_identify(Request *request) {
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    if (host != NULL && !is_local_host(host)) {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "The Host is \"%.200s\", but this service answers only to localhost and "
                      "loopback addresses.",
                      host);
        return false;
    }
    if (origin != NULL && !is_own_origin(origin, host)) {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "Pages from the Origin \"%.200s\" may not use this service.", origin);
        return false;
    }
    request->role = ROLE_ADMIN;
    return true;
}

bool access_permit(Request *request) {
    if (request->role >= request->route->role) {
        return true;
    }
    reply_problem(request, MHD_HTTP_FORBIDDEN, "Your role does not allow this.");
    return false;
}
