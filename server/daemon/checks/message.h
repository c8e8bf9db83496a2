/* What passes between the daemon and a checker: a size, and then parts, each with its own size and
 * a NUL after it. Both ends are the same program, so a struct can be a part as it is. */
#ifndef LWFR_SERVER_DAEMON_CHECKS_MESSAGE_H
#define LWFR_SERVER_DAEMON_CHECKS_MESSAGE_H

#include "server/daemon/base/text.h"

typedef uint64_t MessageSize; /* of what follows it */

/* These start a message if it is {0}, and keep its size up to date. */
void message_add(Text *message, const void *bytes, size_t size);
void message_add_text(Text *message, const char *text); /* which may be NULL */

/* Whether all of a message has arrived. */
bool message_is_whole(const Text *message);

typedef struct {
    const char *next, *end;
} MessageReader;

MessageReader message_read(const Text *message);

static inline bool message_has_more(const MessageReader *reader) {
    return reader->next < reader->end;
}

/* These give the next part. The first two point into the message. */
Text message_next(MessageReader *reader);
const char *message_next_text(MessageReader *reader);
void message_next_struct(MessageReader *reader, void *value, size_t size);

#endif
