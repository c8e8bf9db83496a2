#include "solver/status.h"

#include <stdarg.h>
#include <stdio.h>

LwfrStatus lwfr_fail(LwfrError *error, LwfrStatus status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
    return status;
}

const char *lwfr_status_name(LwfrStatus status) {
    static const char *const names[] = {
        [LWFR_OK] = "ok",
        [LWFR_INVALID_INPUT] = "invalid_input",
        [LWFR_NO_ADMISSIBLE_STEP] = "no_admissible_step",
        [LWFR_OUT_OF_MEMORY] = "out_of_memory",
        [LWFR_STORAGE] = "storage",
        [LWFR_COMPILER] = "compiler",
    };
    return names[status];
}
