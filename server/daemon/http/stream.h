/* Replies that are made piece by piece, as fast as the client takes them.
 *
 * Whenever the client has taken all of a piece, the `refill` step runs. It adds to stream_piece,
 * ends the stream, or defers (request.h) to steps that may do so. The request can be over at any
 * moment between refills, so its state must be cleared by request_keep. A problem (reply.h) that
 * comes after the head has gone out breaks the stream. */
#ifndef LWFR_SERVER_DAEMON_HTTP_STREAM_H
#define LWFR_SERVER_DAEMON_HTTP_STREAM_H

#include "server/daemon/http/request.h"

/* About the most that a piece should hold. It is what a stalled client costs. */
enum { STREAM_PIECE_BYTES = 128 << 10 };

/* Replies with 200 and a body of unknown length. Headers and a first piece may then be added. */
void stream_reply(Request *request, const char *media_type, Step *refill);

/* As reply_file, with any status. */
void stream_reply_file(Request *request, unsigned status, const char *media_type, int file,
                       int64_t offset, int64_t size);

Text *stream_piece(Request *request);

/* Off the loop. Adds up to a piece's worth of the `size` bytes at `offset`, and returns how many.
 * Breaks the stream if there are none. */
int64_t stream_add_file(Request *request, int file, int64_t offset, int64_t size);

/* The current piece is the last. */
void stream_end(Request *request);

/* Closes the connection in such a way that the client knows the body to be incomplete. */
void stream_break(Request *request);

#endif
