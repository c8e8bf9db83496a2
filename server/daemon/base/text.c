#include "server/daemon/base/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"

void text_add_bytes(Text *text, const char *bytes, size_t size) {
    if (text->size + size >= text->capacity) {
        text->capacity = (text->size + size) / 2 * 3 + 1024;
        text->data = memory_require(realloc(text->data, text->capacity));
    }
    memcpy(text->data + text->size, bytes, size);
    text->size += size;
    text->data[text->size] = '\0';
}

void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

static int add_dumped(const char *bytes, size_t size, void *text) {
    text_add_bytes(text, bytes, size);
    return 0;
}

void text_add_json(Text *text, const json_t *value, size_t flags) {
    json_dump_callback(value, add_dumped, text, flags | JSON_COMPACT | JSON_ENCODE_ANY);
}

bool text_is_utf8(const char *string) {
    json_t *value = json_string(string);
    bool valid = value != NULL;
    json_decref(value);
    return valid;
}

bool text_to_integer(const char *string, int64_t least, int64_t most, int64_t *value) {
    if (*string == '\0' || string[strspn(string, "0123456789")] != '\0') {
        return false;
    }
    errno = 0;
    *value = strtoll(string, NULL, 10);
    return errno == 0 && *value >= least && *value <= most;
}
