/* From the bytes that a user sent to a JSON value. */
#ifndef LWFR_API_JSON_DECODE_H
#define LWFR_API_JSON_DECODE_H

#include <jansson.h>

#include "api/json/mistakes.h"

/* Decoded, a value takes up to a hundred times the bytes of its text, so a limit on the text's size
 * does not bound the memory. Keys count as values. */
enum {
    LWFR_MAX_NESTING = 32,
    LWFR_MAX_JSON_VALUES = 500000,
    LWFR_MAX_JSON_CONTAINERS = 50000,
    LWFR_MAX_KEY_BYTES = 1024,
};

/* Reads strict JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and returns a
 * new reference. Otherwise returns NULL, and `mistakes` has each fault with its line and column. */
json_t *lwfr_json_decode(const char *bytes, size_t size, LwfrMistakes *mistakes);

#endif
