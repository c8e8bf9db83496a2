#include "server/daemon/routes/link.h"

#include <stdarg.h>
#include <stdio.h>

/* A link names no scheme or host, so it also holds through a tunnel. */
json_t *link_to(const Service *service, const char *format, ...) {
    char path[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path, sizeof path, format, arguments);
    va_end(arguments);
    return json_sprintf("%s%s", service->options.site.prefix, path);
}

void link_add_job(Text *text, const Service *service, int64_t id) {
    text_add(text, service->options.site.prefix);
    text_add(text, "/v1/jobs/");
    text_add_integer(text, id, 1);
}
