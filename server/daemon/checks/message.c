#include "server/daemon/checks/message.h"

#include <assert.h>
#include <string.h>

static MessageSize size_at(const char *bytes) {
    MessageSize size = 0;
    memcpy(&size, bytes, sizeof size);
    return size;
}

void message_add(Text *message, const void *bytes, size_t size) {
    MessageSize stated = size;
    if (message->size == 0) {
        text_add_bytes(message, (const char *)&stated, sizeof stated);
    }
    text_add_bytes(message, (const char *)&stated, sizeof stated);
    text_add_bytes(message, size > 0 ? bytes : "", size);
    text_add_bytes(message, "", 1);
    stated = message->size - sizeof stated;
    memcpy(message->data, &stated, sizeof stated);
}

/* With its NUL, so that an empty text differs from none. */
void message_add_text(Text *message, const char *text) {
    message_add(message, text, text != NULL ? strlen(text) + 1 : 0);
}

bool message_is_whole(const Text *message) {
    return message->size >= sizeof(MessageSize) &&
           message->size - sizeof(MessageSize) == size_at(message->data);
}

MessageReader message_read(const Text *message) {
    return (MessageReader){message->data + sizeof(MessageSize), message->data + message->size};
}

Text message_next(MessageReader *reader) {
    assert(message_has_more(reader));
    Text part = {.data = (char *)reader->next + sizeof(MessageSize), .size = size_at(reader->next)};
    reader->next = part.data + part.size + 1;
    return part;
}

const char *message_next_text(MessageReader *reader) {
    Text part = message_next(reader);
    return part.size > 0 ? part.data : NULL;
}

void message_next_struct(MessageReader *reader, void *value, size_t size) {
    Text part = message_next(reader);
    assert(part.size == size);
    memcpy(value, part.data, size);
}
