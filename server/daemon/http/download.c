#include "server/daemon/http/download.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/http/headers.h"
#include "server/daemon/http/reply.h"
#include "server/daemon/http/stream.h"

#define RANGE_UNIT "bytes="

enum { HEADER_SIZE = 96 };

typedef struct {
    int64_t first, end; /* `end` is one past the last byte */
} Range;

/* -1 if there are no digits. A number too large to hold lies beyond any file all the same. */
static int64_t read_position(const char **text) {
    if (!isdigit((unsigned char)**text)) {
        return -1;
    }
    char *end = NULL;
    int64_t position = strtoll(*text, &end, 10);
    *text = end;
    return position;
}

/* False, with `range` as it was, unless the header is one well-formed range of bytes. */
static bool read_range(const char *text, int64_t size, Range *range) {
    if (text == NULL || strncasecmp(text, RANGE_UNIT, strlen(RANGE_UNIT)) != 0) {
        return false;
    }
    text += strlen(RANGE_UNIT);
    text += strspn(text, " \t");
    int64_t first = read_position(&text);
    if (*text++ != '-') {
        return false;
    }
    int64_t last = read_position(&text);
    if (text[strspn(text, " \t")] != '\0' || (last < 0 ? first < 0 : last < first)) {
        return false;
    }
    if (first < 0) {
        *range = (Range){last < size ? size - last : 0, size};
    } else {
        *range = (Range){first, last >= 0 && last < size ? last + 1 : size};
    }
    return true;
}

typedef enum { COMPARE_STRONGLY, COMPARE_WEAKLY } Comparison;

/* A tag has quotes only at its ends, so it cannot be found inside another in the list. The tags
 * that start with W/ are weak. */
static bool list_matches(const char *list, const char *tag, Comparison comparison) {
    for (const char *at = list; tag != NULL && (at = strstr(at, tag)) != NULL; at++) {
        if (comparison == COMPARE_WEAKLY || at == list || at[-1] != '/') {
            return true;
        }
    }
    return strcmp(list, "*") == 0;
}

bool download_check_match(Request *request, const char *tag) {
    char *list = headers_join(request, MHD_HTTP_HEADER_IF_MATCH, ",");
    bool holds = list == NULL || list_matches(list, tag, COMPARE_STRONGLY);
    free(list);
    if (!holds) {
        reply_problem(request, MHD_HTTP_PRECONDITION_FAILED, "%s",
                      tag != NULL ? "The file has changed: its ETag is not among those of If-Match."
                                  : "This has no ETag, so If-Match can only be *.");
    }
    return holds;
}

static bool client_has(const Request *request, const char *tag) {
    char *list = headers_join(request, MHD_HTTP_HEADER_IF_NONE_MATCH, ",");
    bool found = list != NULL && list_matches(list, tag, COMPARE_WEAKLY);
    free(list);
    return found;
}

/* Ranges are for GET alone. */
static bool wants_part(const Request *request, const char *tag, int64_t size, Range *range) {
    const char *condition = request_header(request, MHD_HTTP_HEADER_IF_RANGE);
    return !request->is_head && (condition == NULL || strcmp(condition, tag) == 0) &&
           read_range(request_header(request, MHD_HTTP_HEADER_RANGE), size, range);
}

void download_name(Request *request, const char *name) {
    assert(strpbrk(name, "\"\\/\r\n") == NULL);
    char *disposition = memory_format("attachment; filename=\"%s\"", name);
    reply_header(request, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
    free(disposition);
}

static void refuse_range(Request *request, int64_t size) {
    reply_problem(request, MHD_HTTP_RANGE_NOT_SATISFIABLE,
                  "The Range holds none of the file's %" PRId64 " bytes.", size);
    char text[HEADER_SIZE];
    snprintf(text, sizeof text, "bytes */%" PRId64, size);
    reply_header(request, MHD_HTTP_HEADER_CONTENT_RANGE, text);
}

static void reply_part(Request *request, const char *media_type, int file, Range range,
                       int64_t size) {
    stream_reply_file(request, MHD_HTTP_PARTIAL_CONTENT, media_type, file, range.first,
                      range.end - range.first);
    char text[HEADER_SIZE];
    snprintf(text, sizeof text, "bytes %" PRId64 "-%" PRId64 "/%" PRId64, range.first,
             range.end - 1, size);
    reply_header(request, MHD_HTTP_HEADER_CONTENT_RANGE, text);
}

void download_reply(Request *request, const char *name, const char *media_type, int file) {
    struct stat status;
    if (fstat(file, &status) != 0) {
        reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "%s cannot be read: %s.", name,
                      strerror(errno));
        close(file);
        return;
    }
    /* A file is either appended to, which changes its size, or replaced by another inode. */
    int64_t size = status.st_size;
    char tag[HEADER_SIZE];
    snprintf(tag, sizeof tag, "\"%jx-%jx-%jx.%lx\"", (uintmax_t)status.st_ino, (uintmax_t)size,
             (uintmax_t)status.st_mtim.tv_sec, (unsigned long)status.st_mtim.tv_nsec);
    if (!download_check_match(request, tag)) {
        close(file);
        return;
    }
    Range range = {0};
    if (client_has(request, tag)) {
        /* No body is sent, but the Content-Length must be that of the file. */
        stream_reply_file(request, MHD_HTTP_NOT_MODIFIED, NULL, file, 0, size);
    } else if (!wants_part(request, tag, size, &range)) {
        stream_reply_file(request, MHD_HTTP_OK, media_type, file, 0, size);
    } else if (range.first < range.end) {
        reply_part(request, media_type, file, range, size);
    } else {
        refuse_range(request, size);
        close(file);
        return;
    }
    reply_header(request, MHD_HTTP_HEADER_ETAG, tag);
    reply_header(request, MHD_HTTP_HEADER_ACCEPT_RANGES, "bytes");
    download_name(request, name);
}
