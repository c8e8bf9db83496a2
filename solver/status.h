/* How fallible calls report what went wrong. */
#ifndef LWFR_SOLVER_STATUS_H
#define LWFR_SOLVER_STATUS_H

typedef enum {
    LWFR_OK,
    LWFR_INVALID_INPUT,
    LWFR_NO_ADMISSIBLE_STEP,
    LWFR_OUT_OF_MEMORY,
    LWFR_STORAGE,
    LWFR_COMPILER,
} LwfrStatus;

enum { LWFR_MESSAGE_SIZE = 512 };

/* Filled in by the call that fails. The message is for users, and holds the bad value. */
typedef struct {
    LwfrStatus status;
    char message[LWFR_MESSAGE_SIZE];
} LwfrError;

/* Fills in `error` and returns `status`, so that a call can end in `return lwfr_fail(...)`. */
LwfrStatus lwfr_fail(LwfrError *error, LwfrStatus status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The code that users see, such as "invalid_input". */
const char *lwfr_status_name(LwfrStatus status);

#endif
