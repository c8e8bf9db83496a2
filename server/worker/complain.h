/* How lwfr tells of what went wrong: on standard error, and by its exit status. */
#ifndef LWFR_SERVER_WORKER_COMPLAIN_H
#define LWFR_SERVER_WORKER_COMPLAIN_H

enum { EXIT_OK = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

/* Prints "lwfr: MESSAGE" on standard error, and returns `exit_status`. */
int complain(int exit_status, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
