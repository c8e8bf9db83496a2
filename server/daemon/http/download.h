/* A file as a download, with the ranges and conditions of RFC 9110. */
#ifndef LWFR_SERVER_DAEMON_HTTP_DOWNLOAD_H
#define LWFR_SERVER_DAEMON_HTTP_DOWNLOAD_H

#include "server/daemon/http/request.h"

/* Off the loop. Replies with the file or the part that was asked for, and takes over `file`. */
void download_reply(Request *request, const char *name, const char *media_type, int file);

/* False, after replying 412, if If-Match rules out a resource with that ETag, which may be NULL. */
bool download_check_match(Request *request, const char *tag);

/* Has a browser save the reply under that name, which must need no escaping. */
void download_name(Request *request, const char *name);

#endif
