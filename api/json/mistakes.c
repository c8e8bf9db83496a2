#include "api/json/mistakes.h"

#include <stdarg.h>
#include <stdio.h>

#include "api/json/text.h"

void lwfr_mistakes_add(LwfrMistakes *mistakes, const char *pointer, const char *format, ...) {
    if (lwfr_mistakes_full(mistakes)) {
        return;
    }
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    lwfr_text_make_printable(message);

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
