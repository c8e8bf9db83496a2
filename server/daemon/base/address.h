/* Numeric internet addresses. The name localhost stands for 127.0.0.1. */
#ifndef LWFR_SERVER_DAEMON_BASE_ADDRESS_H
#define LWFR_SERVER_DAEMON_BASE_ADDRESS_H

#include <netinet/in.h>
#include <stdbool.h>

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Address;

enum { ADDRESS_TEXT_SIZE = 64, ADDRESS_PORT_REQUIRED = -1 };

/* Reads HOST:PORT or [HOST]:PORT, and HOST alone unless the default is ADDRESS_PORT_REQUIRED. */
bool address_parse(const char *text, int default_port, Address *address);
void address_format(const Address *address, char text[ADDRESS_TEXT_SIZE]);
bool address_is_loopback(const Address *address);

#endif
