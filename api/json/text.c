#include "api/json/text.h"

#include <iconv.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t lwfr_text_character(const char *data, size_t size, uint32_t *code) {
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const unsigned char *bytes = (const unsigned char *)data;
    *code = bytes[0];
    if (*code < 0x80) {
        return 1;
    }
    size_t width = 2 + (*code >= 0xE0) + (*code >= 0xF0);
    if (*code < 0xC0 || *code > 0xF4 || width > size) {
        return 0;
    }
    *code &= 0x7FU >> width;
    for (size_t i = 1; i < width; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        *code = *code << 6 | (bytes[i] & 0x3F);
    }
    bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code < least[width] || *code > 0x10FFFF || surrogate ? 0 : width;
}

size_t lwfr_text_length(const char *data, size_t size) {
    size_t length = 0;
    for (size_t i = 0; i < size; i++) {
        length += (data[i] & 0xC0) != 0x80;
    }
    return length;
}

void lwfr_text_make_printable(char *message) {
    size_t size = strlen(message);
    size_t kept = 0;
    for (size_t at = 0; at < size;) {
        uint32_t code = 0;
        size_t width = lwfr_text_character(message + at, size - at, &code);
        if (width == 0) {
            at++;
        } else if (lwfr_text_is_control(code)) {
            message[kept++] = ' ';
        } else {
            memmove(message + kept, message + at, width);
            kept += width;
        }
        at += width;
    }
    message[kept] = '\0';
}

void lwfr_text_refuse(const LwfrText *text, size_t offset, const char *format, ...) {
    if (lwfr_mistakes_full(text->mistakes)) {
        return;
    }
    size_t line = 1;
    size_t start = 0;
    for (size_t i = 0; i < offset; i++) {
        if (text->data[i] == '\n' || (text->data[i] == '\r' && text->data[i + 1] != '\n')) {
            line++;
            start = i + 1;
        }
    }
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    lwfr_mistakes_add(text->mistakes, "", "line %zu, column %zu: %s", line,
                      lwfr_text_length(text->data + start, offset - start) + 1, cause);
}

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t mark_size) {
    return size >= mark_size && memcmp(bytes, mark, mark_size) == 0;
}

/* NULL for UTF-8. JSON starts with an ASCII character, so zero bytes stand in for a missing mark.
 */
static const char *wide_encoding(const char *bytes, size_t size) {
    if (size >= 4 && bytes[0] == 0 && bytes[1] == 0) {
        return "UTF-32BE";
    }
    if (size >= 4 && bytes[2] == 0 && bytes[3] == 0) {
        return "UTF-32LE";
    }
    if (starts_with(bytes, size, "\xFE\xFF", 2) || (size >= 2 && bytes[0] == 0)) {
        return "UTF-16BE";
    }
    if (starts_with(bytes, size, "\xFF\xFE", 2) || (size >= 2 && bytes[1] == 0)) {
        return "UTF-16LE";
    }
    return NULL;
}

/* Converts up to the first fault, and returns whether there was none. */
static bool convert(LwfrText *text, size_t capacity, const char *encoding, const char *bytes,
                    size_t size) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    char *in = (char *)bytes;
    char *out = text->data;
    iconv(converter, &in, &size, &out, &capacity);
    iconv_close(converter);
    text->size = (size_t)(out - text->data);
    return size == 0;
}

static bool check_characters(const LwfrText *text) {
    for (size_t at = 0, width = 0; at < text->size; at += width) {
        uint32_t code = 0;
        width = lwfr_text_character(text->data + at, text->size - at, &code);
        if (width == 0) {
            lwfr_text_refuse(text, at, "the byte 0x%02X is not UTF-8; save the text as UTF-8",
                             (unsigned char)text->data[at]);
            return false;
        }
        if (code == 0) {
            lwfr_text_refuse(text, at, "a NUL byte cannot stand in JSON; save the text as UTF-8");
            return false;
        }
    }
    return true;
}

bool lwfr_text_load(LwfrText *text, const char *bytes, size_t size) {
    const char *encoding = wide_encoding(bytes, size);
    /* Two bytes of UTF-16 make at most three of UTF-8. */
    size_t capacity = encoding == NULL ? size : size + size / 2;
    text->size = 0;
    text->data = malloc(capacity + 1);
    if (text->data == NULL) {
        text->mistakes->no_memory = true;
        return false;
    }
    bool whole = true;
    if (encoding != NULL) {
        whole = convert(text, capacity, encoding, bytes, size);
    } else if (size > 0) {
        memcpy(text->data, bytes, size);
        text->size = size;
    }
    size_t marks = 0;
    while (starts_with(text->data + marks, text->size - marks, "\xEF\xBB\xBF", 3)) {
        marks += 3;
    }
    text->size -= marks;
    memmove(text->data, text->data + marks, text->size);
    text->data[text->size] = '\0';
    if (!whole) {
        lwfr_text_refuse(text, text->size,
                         "the text starts as %s but cannot be read as that here; save it as UTF-8",
                         encoding);
        return false;
    }
    return check_characters(text);
}
