/* What the service refuses to exceed. docs/service.md states these for users. */
#ifndef LWFR_SERVER_DAEMON_LIMITS_H
#define LWFR_SERVER_DAEMON_LIMITS_H

enum {
    LIMIT_BODY_BYTES = 16 << 20,
    LIMIT_CONNECTIONS = 4096,
    LIMIT_IDLE_SECONDS = 60,
    LIMIT_WAIT_SECONDS = 86400,
    LIMIT_PAGE_JOBS = 1000,
    LIMIT_SEARCH_BYTES = 1024,
};

#endif
