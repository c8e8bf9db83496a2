/* Until its first token the service is open to this machine's programs. A web page runs on this
 * machine too, but gives itself away: by its Origin, or by the Host if its name was pointed at
 * loopback.
 *
 * From the first token on, a request needs one, or the cookie of a session. A foreign page cannot
 * know a token, but a browser adds the cookie unasked: SameSite does not hold it back from a page
 * on another port or a sibling host. So a cookie counts only from the service's own pages. */
#include "server/daemon/http/access.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/log.h"
#include "server/daemon/http/headers.h"
#include "server/daemon/http/reply.h"
#include "server/daemon/http/router.h"
#include "server/daemon/service.h"
#include "server/daemon/store/path.h"
#include "server/daemon/tokens/keyring.h"

#define BEARER "Bearer "

static bool is_exposed(const Options *options) {
    return !address_is_loopback(&options->listen) || options->site.beyond_loopback;
}

static LwfrStatus refuse_address(const Options *options, LwfrError *error) {
    bool by_proxy = options->site.beyond_loopback;
    char text[ADDRESS_TEXT_SIZE];
    address_format(&options->listen, text);
    return lwfr_fail(error, LWFR_INVALID_INPUT,
                     "will not %s %s, beyond loopback, without a token; make one with "
                     "`lwfrd token add NAME --role admin --data %s`",
                     by_proxy ? "serve" : "listen on", by_proxy ? options->site.origin : text,
                     options->data);
}

LwfrStatus access_check_early(const Service *service, LwfrError *error) {
    const Options *options = &service->options;
    return is_exposed(options) && path_lacks_database(options->data)
               ? refuse_address(options, error)
               : LWFR_OK;
}

LwfrStatus access_open(Service *service, LwfrError *error) {
    const Options *options = &service->options;
    service->keyring = keyring_open(service->data.path, error);
    if (service->keyring == NULL) {
        return error->status;
    }
    if (!is_exposed(options)) {
        return LWFR_OK;
    }
    if (keyring_is_empty(service->keyring)) {
        return refuse_address(options, error);
    }
    if (options->tls_cert == NULL &&
        strncmp(options->site.origin, "https:", strlen("https:")) != 0) {
        log_line("tokens will cross the network unencrypted, unless a proxy adds TLS; --tls-cert "
                 "and --tls-key turn on HTTPS");
    }
    return LWFR_OK;
}

void access_close(Service *service) {
    keyring_close(service->keyring);
    service->keyring = NULL;
}

/* Any port will do, since a tunnel may have its own. */
static bool is_local_host(const char *host) {
    Address address;
    return address_parse(host, 0, &address) && address_is_loopback(&address);
}

static bool origin_is(const Request *request, const char *scheme) {
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    return host != NULL && origin != NULL && strncmp(origin, scheme, strlen(scheme)) == 0 &&
           strcasecmp(origin + strlen(scheme), host) == 0;
}

/* A proxy may change the Host, so the public origin is known from the options. */
static bool has_own_origin(const Request *request) {
    const Options *options = &request->service->options;
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    if (origin != NULL && *origin != '\0' && strcasecmp(origin, options->site.origin) == 0) {
        return true;
    }
    return origin_is(request, options->tls_cert != NULL ? "https://" : "http://");
}

static bool admit_to_open_service(Request *request) {
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    if (host != NULL && !is_local_host(host)) {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "The Host is \"%.200s\", but a service without tokens answers only to "
                      "localhost and loopback addresses.",
                      host);
        return false;
    }
    if (origin != NULL && !has_own_origin(request)) {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "Pages from the Origin \"%.200s\" may not use this service.", origin);
        return false;
    }
    request->role = ROLE_ADMIN;
    return true;
}

const char *access_token(const Request *request) {
    const char *value = request_header(request, MHD_HTTP_HEADER_AUTHORIZATION);
    if (value == NULL || strncasecmp(value, BEARER, strlen(BEARER)) != 0) {
        return NULL;
    }
    value += strlen(BEARER);
    return value + strspn(value, " ");
}

/* Browsers also send the cookies of the host's other programs, which may hold anything but a
 * semicolon. libmicrohttpd 1.0 gives up at the first that breaks RFC 6265, so it is not asked. */
bool access_cookie(const Request *request, char cookie[SECRET_SIZE]) {
    static const char name[] = ACCESS_COOKIE "=";
    char *pairs = headers_join(request, MHD_HTTP_HEADER_COOKIE, ";");
    bool found = false;
    for (char *rest = pairs; rest != NULL && !found;) {
        const char *pair = strsep(&rest, ";");
        pair += strspn(pair, " \t");
        found = strncmp(pair, name, strlen(name)) == 0;
        if (found) {
            const char *value = pair + strlen(name);
            value += *value == '"';
            snprintf(cookie, SECRET_SIZE, "%.*s", (int)strcspn(value, "\" \t"), value);
        }
    }
    free(pairs);
    return found;
}

/* A token that was sent decides alone, even if it is wrong. */
static bool find_credential(const Request *request, Credential *found) {
    Keyring *keyring = request->service->keyring;
    const char *token = access_token(request);
    if (token != NULL) {
        return keyring_find(keyring, CREDENTIAL_TOKEN, token, found);
    }
    char cookie[SECRET_SIZE];
    return access_cookie(request, cookie) &&
           keyring_find(keyring, CREDENTIAL_SESSION, cookie, found);
}

bool access_identify(Request *request) {
    if (!keyring_is_guarded(request->service->keyring)) {
        return admit_to_open_service(request);
    }
    Credential credential;
    request->role = ROLE_ANYONE;
    *request->user = '\0';
    if (find_credential(request, &credential)) {
        request->role = credential.role;
        memcpy(request->user, credential.name, sizeof request->user);
    }
    return true;
}

/* Sec-Fetch-Site is right even behind a proxy that changes the Host, but browsers send it only
 * over HTTPS or to loopback. They send Origin with all but GET and HEAD, whose replies a foreign
 * page cannot read. */
static bool may_use_cookie(const Request *request) {
    const char *site = request_header(request, "Sec-Fetch-Site");
    if (site != NULL && strcmp(site, "same-origin") == 0) {
        return true;
    }
    if (request_header(request, MHD_HTTP_HEADER_ORIGIN) == NULL) {
        return strcmp(request->route->method, MHD_HTTP_METHOD_GET) == 0;
    }
    return site == NULL && (has_own_origin(request) || origin_is(request, "https://"));
}

void access_demand_token(Request *request) {
    bool sent = access_token(request) != NULL;
    reply_problem(request, MHD_HTTP_UNAUTHORIZED, "%s",
                  sent ? "The token is unknown, or was revoked."
                       : "This needs a token, sent as \"Authorization: Bearer TOKEN\". "
                         "`lwfrd token add` makes one.");
    reply_header(request, MHD_HTTP_HEADER_WWW_AUTHENTICATE,
                 sent ? "Bearer realm=\"lwfr\", error=\"invalid_token\"" : "Bearer realm=\"lwfr\"");
}

bool access_permit(Request *request) {
    bool by_cookie = *request->user != '\0' && access_token(request) == NULL;
    if (by_cookie && !may_use_cookie(request)) {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "A session counts only from this service's own pages, and the Origin does "
                      "not show that. Programs send a bearer token instead.");
        return false;
    }
    if (request->role >= request->route->role) {
        return true;
    }
    if (request->role == ROLE_ANYONE) {
        access_demand_token(request);
    } else {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "This needs the role %s, but the token \"%s\" has the role %s.",
                      role_name(request->route->role), request->user, role_name(request->role));
    }
    return false;
}
