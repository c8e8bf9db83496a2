/* The daemon's flags and their LWFRD_* variables. */
#ifndef LWFR_SERVER_DAEMON_OPTIONS_H
#define LWFR_SERVER_DAEMON_OPTIONS_H

#include "server/daemon/base/address.h"

typedef struct {
    Address listen;
    const char *data;
    int slots;
    const struct ExecutorType *executor;
} Options;

typedef enum { OPTIONS_SERVE, OPTIONS_ANSWERED, OPTIONS_REFUSED } OptionsVerdict;

/* Prints the help, the version or what is wrong, unless the verdict is OPTIONS_SERVE. */
OptionsVerdict options_read(Options *options, int argc, char **argv);

#endif
