/* The store as a handler uses it: a failure becomes a problem in the reply. */
#ifndef LWFR_SERVER_DAEMON_ROUTES_STORAGE_H
#define LWFR_SERVER_DAEMON_ROUTES_STORAGE_H

#include "server/daemon/routes/routes.h"

/* Ends a read that store_read_begin began. False if it has replied with a problem. */
bool route_end_read(Request *request, Database *database);

/* Defers to a write, whose context is the request, and runs `next` once that is on disk. */
void route_write(Request *request, StoreApply *apply, Step *next);

#endif
