#include "server/worker/compile_settings.h"

#include <limits.h>
#include <stdlib.h>

#include "api/size.h"
#include "solver/try.h"

/* NULL also if it is empty. */
static const char *variable(const char *name) {
    const char *value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

static LwfrStatus read_seconds(int *seconds, LwfrError *error) {
    const char *text = variable("LWFR_COMPILE_SECONDS");
    if (text == NULL) {
        return LWFR_OK;
    }
    char *end = NULL;
    long value = strtol(text, &end, 10);
    if (*end != '\0' || value < 1 || value > INT_MAX) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "LWFR_COMPILE_SECONDS is \"%.40s\"; it must be a whole number above 0",
                         text);
    }
    *seconds = (int)value;
    return LWFR_OK;
}

LwfrStatus compile_settings_apply(LwfrCompileObserver observer, const volatile sig_atomic_t *stop,
                                  LwfrError *error) {
    LwfrCompileSettings settings = {
        /* A Slurm job has been given no memory or time for a compiler, and should compute the same
         * bits on whichever node it is resumed. */
        .any_compiler = variable("SLURM_JOB_ID") != NULL && variable("LWFR_CC") == NULL,
        .stop = stop,
        .observer = observer,
    };
    const char *size = variable("LWFR_CACHE_SIZE");
    if (size != NULL && !lwfr_size_parse(size, &settings.cache_bytes)) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "LWFR_CACHE_SIZE is \"%.40s\"; it must be " LWFR_SIZE_EXPECTED, size);
    }
    LWFR_TRY(read_seconds(&settings.seconds, error));
    lwfr_compile_configure(&settings);
    return LWFR_OK;
}
