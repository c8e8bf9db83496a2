#include "server/daemon/http/stream.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/http/access.h"
#include "server/daemon/http/internal.h"
#include "server/daemon/http/reply.h"

enum { SEND_BYTES = 64 << 10 };

typedef struct Stream {
    Step *refill;
    Text piece;
    size_t taken;
    bool ended, broken;
    int file; /* of stream_reply_file, or -1 */
    int64_t offset, end;
} Stream;

Text *stream_piece(Request *request) {
    return &request->stream->piece;
}

void stream_end(Request *request) {
    request->stream->ended = true;
}

void stream_break(Request *request) {
    request->stream->broken = true;
}

bool stream_is_ready(const Stream *stream) {
    return stream->piece.size > 0 || stream->ended || stream->broken;
}

static void on_file_closed(uv_fs_t *closing) {
    uv_fs_req_cleanup(closing);
    free(closing);
}

/* Even closing a file can wait for its file system, so a thread of libuv's does it. */
void stream_destroy(Stream *stream, uv_loop_t *loop) {
    if (stream == NULL) {
        return;
    }
    if (stream->file >= 0) {
        uv_fs_close(loop, memory_allocate(sizeof(uv_fs_t)), stream->file, on_file_closed);
    }
    free(stream->piece.data);
    free(stream);
}

/* A stream may outlast the token that opened it, so each piece needs leave of its own. */
static bool may_go_on(Request *request) {
    const HttpServer *server = request->server;
    if (request->hung_up || request->stream->broken ||
        (server->closing && uv_now(server->loop) >= server->close_by)) {
        return false;
    }
    return request->stream->taken > 0 || (access_identify(request) && access_permit(request));
}

static ssize_t on_room(void *context, uint64_t position, char *room, size_t size) {
    (void)position;
    Request *request = context;
    Stream *stream = request->stream;
    if (request->deferred) {
        return 0;
    }
    request->streaming = true;
    if (!may_go_on(request)) {
        return MHD_CONTENT_READER_END_WITH_ERROR;
    }
    if (!stream_is_ready(stream)) {
        stream->refill(request);
        if (request->deferred) {
            return 0;
        }
        assert(stream_is_ready(stream));
    }
    size_t left = stream->piece.size - stream->taken;
    if (left == 0) {
        return stream->broken ? MHD_CONTENT_READER_END_WITH_ERROR
                              : MHD_CONTENT_READER_END_OF_STREAM;
    }
    size = size < left ? size : left;
    memcpy(room, stream->piece.data + stream->taken, size);
    stream->taken += size;
    if (size == left) {
        stream->taken = stream->piece.size = 0;
    }
    return (ssize_t)size;
}

static Stream *begin(Request *request, unsigned status, const char *media_type, uint64_t size,
                     Step *refill) {
    request->stream = memory_allocate(sizeof *request->stream);
    *request->stream = (Stream){.refill = refill, .file = -1};
    size_t room = size < SEND_BYTES ? (size_t)size + 1 : SEND_BYTES;
    reply_with(request, status, media_type,
               MHD_create_response_from_callback(size, room, on_room, request, NULL));
    return request->stream;
}

void stream_reply(Request *request, const char *media_type, Step *refill) {
    begin(request, MHD_HTTP_OK, media_type, MHD_SIZE_UNKNOWN, refill);
    /* libmicrohttpd 0.9.75 ends a chunked reply to HEAD with an empty chunk, which the client would
     * take for the start of its next reply. This closes the connection instead. */
    if (request->is_head) {
        MHD_set_response_options(request->response, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
    }
    /* Otherwise nginx, as a proxy, holds the pieces back. */
    reply_header(request, "X-Accel-Buffering", "no");
}

int64_t stream_add_file(Request *request, int file, int64_t offset, int64_t size) {
    char block[STREAM_PIECE_BYTES];
    ssize_t count =
        pread(file, block, size < STREAM_PIECE_BYTES ? (size_t)size : sizeof block, offset);
    if (count <= 0) {
        stream_break(request);
        return 0;
    }
    text_add_bytes(stream_piece(request), block, (size_t)count);
    return count;
}

static void read_file(Request *request) {
    Stream *stream = request->stream;
    if (stream->offset < stream->end) {
        stream->offset +=
            stream_add_file(request, stream->file, stream->offset, stream->end - stream->offset);
    }
    stream->ended = stream->offset == stream->end;
}

/* sendfile would spare the copies, but would have the loop wait for the disk. */
static void refill_from_file(Request *request) {
    request_work(request, read_file, NULL);
}

void stream_reply_file(Request *request, unsigned status, const char *media_type, int file,
                       int64_t offset, int64_t size) {
    Stream *stream = begin(request, status, media_type, (uint64_t)size, refill_from_file);
    stream->file = file;
    stream->offset = offset;
    stream->end = offset + size;
}
