/* A growing string, and small operations on strings. */
#ifndef LWFR_SERVER_DAEMON_BASE_TEXT_H
#define LWFR_SERVER_DAEMON_BASE_TEXT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

/* Starts as {0}. Once anything was added, `data` ends in a NUL, and its owner frees it. */
typedef struct {
    char *data;
    size_t size, capacity;
} Text;

void text_add_bytes(Text *text, const char *bytes, size_t size);
void text_add(Text *text, const char *string);

/* On one line. `flags` are jansson's, such as JSON_REAL_PRECISION. */
void text_add_json(Text *text, const json_t *value, size_t flags);

bool text_is_utf8(const char *string);

/* A new string that is the same for texts that differ only in letter case. */
char *text_fold_case(const char *string);

/* False unless `string` is all digits, and a number from `least` to `most`. */
bool text_to_integer(const char *string, int64_t least, int64_t most, int64_t *value);

#endif
