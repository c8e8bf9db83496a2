/* From a method and a path to a handler. */
#ifndef LWFR_SERVER_DAEMON_HTTP_ROUTER_H
#define LWFR_SERVER_DAEMON_HTTP_ROUTER_H

#include "server/daemon/http/request.h"

enum { ROUTE_MAX_PARAMETERS = 8 };

/* A table of routes ends with one whose method is NULL. A GET route also serves HEAD. */
typedef struct Route {
    const char *method;
    const char *path; /* {id} stands for a positive integer, and {name} for any one segment */
    Role role;        /* the least that may use it */
    Step *handler;
    const char *parameters[ROUTE_MAX_PARAMETERS]; /* of the query; any other is refused */
} Route;

/* Sets the request's route, id and name, or replies with a problem and returns false. */
bool router_find(const Route *routes, Request *request, const char *method, const char *path);

#endif
