/* The ways to answer a request. A step calls one, on whichever thread it runs, and may then add
 * headers. The reply is sent once the step has returned. stream.h has the long ones. */
#ifndef LWFR_SERVER_DAEMON_HTTP_REPLY_H
#define LWFR_SERVER_DAEMON_HTTP_REPLY_H

#include "server/daemon/http/request.h"

#define MEDIA_JSON "application/json"
#define MEDIA_TEXT "text/plain; charset=utf-8"

/* Takes over `response`. `media_type` is NULL if there is no content. */
void reply_with(Request *request, unsigned status, const char *media_type,
                struct MHD_Response *response);

/* A status that has no content, such as 204. */
void reply_empty(Request *request, unsigned status);

/* Takes over the text, and leaves `text` empty. */
void reply_text(Request *request, unsigned status, const char *media_type, Text *text);

/* Takes over `value`. */
void reply_json(Request *request, unsigned status, json_t *value);

/* `bytes` must last for ever. */
void reply_constant(Request *request, const char *media_type, const char *bytes, size_t size);

/* Sends `size` bytes from `offset` on, without holding them in memory, and closes `file`. */
void reply_file(Request *request, const char *media_type, int file, int64_t offset, int64_t size);

/* An RFC 9457 problem with that `detail`, which may hold any bytes that a user sent. */
void reply_problem(Request *request, unsigned status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A problem with `errors`, an array of {pointer, message}, which it takes over. */
void reply_mistakes(Request *request, unsigned status, const char *detail, json_t *errors);

void reply_header(Request *request, const char *name, const char *value);

#endif
