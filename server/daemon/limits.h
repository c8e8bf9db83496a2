/* What the service refuses to exceed. docs/using/limits.md states these for users. */
#ifndef LWFR_SERVER_DAEMON_LIMITS_H
#define LWFR_SERVER_DAEMON_LIMITS_H

enum {
    LIMIT_BODY_BYTES = 16 << 20,
    LIMIT_ALL_BODIES_BYTES = 256 << 20, /* of the requests under way */
    LIMIT_EVENT_BACKLOG_JOBS = 16384,
    LIMIT_WAIT_SECONDS = 86400,
    LIMIT_PAGE_JOBS = 200,
    LIMIT_SEARCH_BYTES = 1024,
    LIMIT_STUDY_JOBS = 20000,
    LIMIT_STUDY_AXES = 16,
    LIMIT_STUDY_CHECK_FACTOR = 10, /* times --check-seconds */
    LIMIT_STUDY_BYTES = 64 << 20,  /* of all its members' specs and values */
    LIMIT_STUDY_COLUMNS = 2048,    /* of results in its CSV */
};

#endif
