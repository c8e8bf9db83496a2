/* Where a reverse proxy shows the service to its users: --public-url. */
#ifndef LWFR_SERVER_DAEMON_HTTP_SITE_H
#define LWFR_SERVER_DAEMON_HTTP_SITE_H

#include <stdbool.h>

enum { SITE_URL_SIZE = 256 };

/* Starts as {0}, which stands for no proxy. */
typedef struct {
    char origin[SITE_URL_SIZE]; /* as a browser sends it: "https://lab.example.org" */
    char prefix[SITE_URL_SIZE]; /* "/lwfr", or empty; it needs no escaping in a URL or a header */
    bool beyond_loopback;
} Site;

/* Returns what it expected instead of `url`, or NULL. */
const char *site_parse(const char *url, Site *site);

/* The path without the prefix. Some proxies take that off themselves, so it may be absent. */
const char *site_strip(const Site *site, const char *path);

#endif
