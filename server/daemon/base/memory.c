#include "server/daemon/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/daemon/base/log.h"

void *memory_require(void *pointer) {
    if (pointer == NULL) {
        log_line("out of memory");
        abort();
    }
    return pointer;
}

void *memory_allocate(size_t size) {
    return memory_require(calloc(1, size));
}

char *memory_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *string = NULL;
    int length = vasprintf(&string, format, arguments);
    va_end(arguments);
    return memory_require(length < 0 ? NULL : string);
}
