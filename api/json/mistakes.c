#include "api/json/mistakes.h"

#include <stdarg.h>
#include <stdio.h>

#include "api/json/text.h"

enum { MESSAGE_SIZE = 1024 };

static void append(LwfrMistakes *mistakes, json_t *list, const char *pointer, const char *message) {
    char printable[MESSAGE_SIZE];
    snprintf(printable, sizeof printable, "%s", message);
    lwfr_text_make_printable(printable);
    json_t *entry = json_pack("{ssss}", "pointer", pointer, "message", printable);
    mistakes->no_memory |= json_array_append_new(list, entry) != 0;
}

void lwfr_mistakes_add(LwfrMistakes *mistakes, const char *pointer, const char *format, ...) {
    if (lwfr_mistakes_full(mistakes)) {
        return;
    }
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    if (mistakes->list == NULL) {
        mistakes->list = json_array();
    }
    if (json_array_size(mistakes->list) == LWFR_MAX_MISTAKES) {
        pointer = "";
        snprintf(message, sizeof message, "there are more mistakes than these %d",
                 LWFR_MAX_MISTAKES);
    }
    append(mistakes, mistakes->list, pointer, message);
}

void lwfr_mistakes_warn(LwfrMistakes *mistakes, const char *pointer, const char *message) {
    if (mistakes->warnings != NULL && json_array_size(mistakes->warnings) < LWFR_MAX_MISTAKES) {
        append(mistakes, mistakes->warnings, pointer, message);
    }
}
