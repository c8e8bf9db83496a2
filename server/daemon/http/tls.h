/* The certificate and key for HTTPS. */
#ifndef LWFR_SERVER_DAEMON_HTTP_TLS_H
#define LWFR_SERVER_DAEMON_HTTP_TLS_H

#include "server/daemon/base/text.h"
#include "solver/status.h"

#define TLS_PRIORITIES "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"

/* PEM text. Starts as {0}. */
typedef struct {
    Text cert, key;
} TlsFiles;

/* Reads both and checks that they make a pair, for libmicrohttpd would not say what is wrong. Clear
 * them after a failure too. */
LwfrStatus tls_read(TlsFiles *files, const char *cert_path, const char *key_path, LwfrError *error);
void tls_clear(TlsFiles *files);

#endif
