#include "server/daemon/http/site.h"

#include <stdio.h>
#include <string.h>

#include "server/daemon/base/address.h"
#include "server/daemon/base/text.h"

#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~"

static bool is_under(const char *path, const char *prefix) {
    size_t size = strlen(prefix);
    return strncmp(path, prefix, size) == 0 && (path[size] == '/' || path[size] == '\0');
}

static bool read_origin(char *host, const char *scheme, int64_t default_port, Site *site) {
    bool is_v6 = *host == '[';
    size_t size = is_v6 ? strcspn(host, "]") + 1 : strspn(host, PLAIN);
    Address address;
    bool numeric = address_parse(host, 0, &address);
    if (size == 0 || (is_v6 && !numeric)) {
        return false;
    }
    int64_t port = default_port;
    if (host[size] != '\0' &&
        (host[size] != ':' || !text_to_integer(host + size + 1, 1, UINT16_MAX, &port))) {
        return false;
    }
    if (port == default_port) {
        host[size] = '\0';
    }
    site->beyond_loopback = !numeric || !address_is_loopback(&address);
    return snprintf(site->origin, sizeof site->origin, "%s%s", scheme, host) < SITE_URL_SIZE;
}

/* A browser would resolve the segments "." and "..", and take a leading "//" for a host. */
static bool read_prefix(const char *path, Site *site) {
    size_t size = strlen(path);
    snprintf(site->prefix, sizeof site->prefix, "%.*s",
             (int)(size > 0 && path[size - 1] == '/' ? size - 1 : size), path);
    return path[strspn(path, PLAIN "/")] == '\0' && strstr(path, "//") == NULL &&
           strstr(path, "/.") == NULL;
}

const char *site_parse(const char *url, Site *site) {
    static const char *const expected =
        "a URL such as https://lab.example.org/lwfr, of at most 255 bytes, with only letters, "
        "digits and -._~ between its slashes";
    bool secure = strncasecmp(url, "https:", strlen("https:")) == 0;
    const char *scheme = secure ? "https://" : "http://";
    if (strlen(url) >= SITE_URL_SIZE || strncasecmp(url, scheme, strlen(scheme)) != 0) {
        return expected;
    }
    const char *rest = url + strlen(scheme);
    const char *path = strchrnul(rest, '/');
    char host[SITE_URL_SIZE];
    snprintf(host, sizeof host, "%.*s", (int)(path - rest), rest);
    if (!read_origin(host, scheme, secure ? 443 : 80, site) || !read_prefix(path, site)) {
        return expected;
    }
    /* Such a prefix could not be told from the start of a path that has lost its prefix. */
    if (is_under(path, "/v1") || is_under(path, "/assets") || is_under(path, "/healthz") ||
        is_under(path, "/readyz") || is_under(path, "/metrics")) {
        return "a URL whose path does not start with /v1, /assets, /healthz, /readyz or /metrics";
    }
    return NULL;
}

const char *site_strip(const Site *site, const char *path) {
    return is_under(path, site->prefix) ? path + strlen(site->prefix) : path;
}
