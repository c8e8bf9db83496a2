#include "server/daemon/base/words.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"

void words_add(Words *words, const char *format, ...) {
    char *word = NULL;
    va_list arguments;
    va_start(arguments, format);
    int size = vasprintf(&word, format, arguments);
    va_end(arguments);
    words->list = memory_require(reallocarray(words->list, words->count + 2, sizeof *words->list));
    words->list[words->count++] = memory_require(size >= 0 ? word : NULL);
    words->list[words->count] = NULL;
}

void words_add_split(Words *words, const char *text) {
    static const char spaces[] = " \t\n";
    for (text += strspn(text, spaces); *text != '\0'; text += strspn(text, spaces)) {
        int size = (int)strcspn(text, spaces);
        words_add(words, "%.*s", size, text);
        text += size;
    }
}

void words_clear(Words *words) {
    for (size_t i = 0; i < words->count; i++) {
        free(words->list[i]);
    }
    free(words->list);
    *words = (Words){0};
}
