#include "server/daemon/http/router.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/http/reply.h"
#include "server/daemon/service.h"

typedef struct {
    int64_t id;
    const char *name;
    int name_size;
} Captures;

static bool capture(const char *placeholder, const char *segment, int size, Captures *captures) {
    if (strncmp(placeholder, "{id}", strlen("{id}")) != 0) {
        captures->name = segment;
        captures->name_size = size;
        return size > 0;
    }
    char digits[24];
    return snprintf(digits, sizeof digits, "%.*s", size, segment) < (int)sizeof digits &&
           text_to_integer(digits, 1, INT64_MAX, &captures->id);
}

static bool matches(const char *pattern, const char *path, Captures *captures) {
    while (*pattern != '\0') {
        if (*pattern == '{') {
            size_t size = strcspn(path, "/");
            if (!capture(pattern, path, (int)size, captures)) {
                return false;
            }
            pattern = strchr(pattern, '}') + 1;
            path += size;
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return *path == '\0' || strcmp(path, "/") == 0;
}

static void refuse(const Route *routes, Request *request, const char *method, const char *path) {
    Text allowed = {0};
    for (const Route *route = routes; route->method != NULL; route++) {
        if (matches(route->path, path, &(Captures){0})) {
            text_add(&allowed, allowed.size > 0 ? ", " : "");
            text_add(&allowed, strcmp(route->method, "GET") == 0 ? "GET, HEAD" : route->method);
        }
    }
    if (allowed.size == 0) {
        reply_problem(request, MHD_HTTP_NOT_FOUND,
                      "There is nothing at %.200s. %s/v1/openapi.json lists the routes.", path,
                      request->service->options.site.prefix);
        return;
    }
    reply_problem(request, MHD_HTTP_METHOD_NOT_ALLOWED, "%.200s takes %s, but not %.20s.", path,
                  allowed.data, method);
    reply_header(request, MHD_HTTP_HEADER_ALLOW, allowed.data);
    free(allowed.data);
}

/* The dashboard's links are relative, and so hold only from the prefix with its slash. */
static void redirect_to_root(Request *request, const Site *site) {
    char *root = memory_format("%s/", site->prefix);
    reply_empty(request, MHD_HTTP_PERMANENT_REDIRECT);
    reply_header(request, MHD_HTTP_HEADER_LOCATION, root);
    free(root);
}

bool router_find(const Route *routes, Request *request, const char *method, const char *path) {
    const Site *site = &request->service->options.site;
    path = site_strip(site, path);
    if (*path == '\0') {
        redirect_to_root(request, site);
        return false;
    }
    const char *wanted = strcmp(method, "HEAD") == 0 ? "GET" : method;
    for (const Route *route = routes; route->method != NULL; route++) {
        Captures captures = {0};
        if (strcmp(route->method, wanted) == 0 && matches(route->path, path, &captures)) {
            request->route = route;
            request->id = captures.id;
            if (captures.name != NULL) {
                request->name = memory_format("%.*s", captures.name_size, captures.name);
            }
            return true;
        }
    }
    refuse(routes, request, method, path);
    return false;
}
