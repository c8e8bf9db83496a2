/* A document's text: its encoding, and places in it. */
#ifndef LWFR_API_JSON_TEXT_H
#define LWFR_API_JSON_TEXT_H

#include <stdint.h>

#include "api/json/mistakes.h"

typedef struct {
    char *data; /* valid UTF-8 with no byte-order mark, followed by a NUL */
    size_t size;
    LwfrMistakes *mistakes;
} LwfrText;

/* Fills in `data` and `size`, or adds a mistake. The caller frees `data` either way. */
bool lwfr_text_load(LwfrText *text, const char *bytes, size_t size);

/* Adds a mistake that starts with the line and column of the byte at `offset`. */
void lwfr_text_refuse(const LwfrText *text, size_t offset, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The bytes in the UTF-8 character that starts `data`, or 0 if it is not one. */
size_t lwfr_text_character(const char *data, size_t size, uint32_t *code);

static inline bool lwfr_text_is_control(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0);
}

/* Drops broken characters, and turns control characters into spaces. */
void lwfr_text_make_printable(char *message);

/* The characters in valid UTF-8. */
size_t lwfr_text_length(const char *data, size_t size);

#endif
