/* Messages for the operator, on standard error. */
#ifndef LWFR_SERVER_DAEMON_BASE_LOG_H
#define LWFR_SERVER_DAEMON_BASE_LOG_H

void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
