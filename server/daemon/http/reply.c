#include "server/daemon/http/reply.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/strict.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/http/stream.h"
#include "server/daemon/service.h"

#define COOKIE_PATH "; Path="

/* A cookie's path gets the prefix, so that the other programs behind a proxy never receive it. */
void reply_header(Request *request, const char *name, const char *value) {
    if (request->streaming) {
        return;
    }
    const char *path =
        strcmp(name, MHD_HTTP_HEADER_SET_COOKIE) == 0 ? strstr(value, COOKIE_PATH) : NULL;
    char *scoped = NULL;
    if (path != NULL) {
        path += strlen(COOKIE_PATH);
        scoped = memory_format("%.*s%s%s", (int)(path - value), value,
                               request->service->options.site.prefix, path);
    }
    MHD_add_response_header(request->response, name, scoped != NULL ? scoped : value);
    free(scoped);
}

void reply_with(Request *request, unsigned status, const char *media_type,
                struct MHD_Response *response) {
    if (request->streaming) {
        MHD_destroy_response(response);
        stream_break(request);
        return;
    }
    assert(request->response == NULL);
    request->status = status;
    request->response = memory_require(response);
    if (media_type != NULL) {
        reply_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, media_type);
    }
    /* Replies hold users' text, which no browser may take for a page. */
    reply_header(request, "X-Content-Type-Options", "nosniff");
    reply_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
}

void reply_empty(Request *request, unsigned status) {
    reply_with(request, status, NULL,
               MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
}

void reply_text(Request *request, unsigned status, const char *media_type, Text *text) {
    reply_with(request, status, media_type,
               MHD_create_response_from_buffer(text->size, text->data, MHD_RESPMEM_MUST_FREE));
    *text = (Text){0};
}

static void reply_json_as(Request *request, unsigned status, const char *media_type,
                          json_t *value) {
    Text text = {0};
    text_add_json(&text, value, 0);
    text_add(&text, "\n");
    json_decref(value);
    reply_text(request, status, media_type, &text);
}

void reply_json(Request *request, unsigned status, json_t *value) {
    reply_json_as(request, status, MEDIA_JSON, value);
}

void reply_constant(Request *request, const char *media_type, const char *bytes, size_t size) {
    reply_with(request, MHD_HTTP_OK, media_type,
               MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_PERSISTENT));
}

void reply_file(Request *request, const char *media_type, int file, int64_t offset, int64_t size) {
    stream_reply_file(request, MHD_HTTP_OK, media_type, file, offset, size);
}

void reply_mistakes(Request *request, unsigned status, const char *detail, json_t *errors) {
    reply_json_as(request, status, "application/problem+json",
                  json_pack("{ss ss si so so*}", "type", "about:blank", "title",
                            MHD_get_reason_phrase_for(status), "status", (int)status, "detail",
                            lwfr_strict_text(detail), "errors", errors));
}

void reply_problem(Request *request, unsigned status, const char *format, ...) {
    char detail[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    reply_mistakes(request, status, detail, NULL);
}
