/* A growing string, and small operations on strings. */
#ifndef LWFR_SERVER_DAEMON_BASE_TEXT_H
#define LWFR_SERVER_DAEMON_BASE_TEXT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Starts as {0}. Once anything was added, `data` ends in a NUL, and its owner frees it. */
typedef struct {
    char *data;
    size_t size, capacity;
} Text;

/* Makes room for that many more bytes. */
void text_reserve(Text *text, size_t size);

/* Inline, since a reply is made of a hundred short pieces, most of them literals. */
static inline void text_add_bytes(Text *text, const char *bytes, size_t size) {
    if (text->data == NULL || text->size + size >= text->capacity) {
        text_reserve(text, size);
    }
    memcpy(text->data + text->size, bytes, size);
    text->size += size;
    text->data[text->size] = '\0';
}

static inline void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

/* With leading zeros up to `least_digits`, which is at most 20. Far cheaper than printf. */
void text_add_integer(Text *text, int64_t value, int least_digits);

/* As a JSON string, with a question mark for each byte that is not UTF-8; or null for NULL. */
void text_add_quoted(Text *text, const char *string);

/* On one line. `flags` are jansson's, such as JSON_REAL_PRECISION. */
void text_add_json(Text *text, const json_t *value, size_t flags);

bool text_is_utf8(const char *string);

/* A new string that is the same for texts that differ only in letter case. */
char *text_fold_case(const char *string);

/* False unless `string` is all digits, and a number from `least` to `most`. */
bool text_to_integer(const char *string, int64_t least, int64_t most, int64_t *value);

#endif
