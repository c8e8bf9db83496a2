#include "api/json/mistakes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/json/text.h"

static void make_printable(char *message) {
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

void lwfr_mistakes_add(LwfrMistakes *mistakes, const char *pointer, const char *format, ...) {
    if (lwfr_mistakes_full(mistakes)) {
        return;
    }
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    make_printable(message);

    if (mistakes->list == NULL) {
        mistakes->list = json_array();
    }
    if (json_array_size(mistakes->list) == LWFR_MAX_MISTAKES) {
        pointer = "";
        snprintf(message, sizeof message, "there are more mistakes than these %d",
                 LWFR_MAX_MISTAKES);
    }
    json_t *mistake = json_pack("{ssss}", "pointer", pointer, "message", message);
    if (json_array_append_new(mistakes->list, mistake) != 0) {
        mistakes->no_memory = true;
    }
}
