#include "server/daemon/base/address.h"

#include <stdio.h>
#include <string.h>
#include <uv.h>

#include "server/daemon/base/text.h"

bool address_parse(const char *text, int default_port, Address *address) {
    bool is_v6 = text[0] == '[';
    const char *start = text + is_v6;
    size_t size = strcspn(start, is_v6 ? "]" : ":");
    char host[ADDRESS_TEXT_SIZE];
    if (size >= sizeof host || (is_v6 && start[size] != ']')) {
        return false;
    }
    snprintf(host, sizeof host, "%.*s", (int)size, start);

    const char *rest = start + size + is_v6;
    int64_t port = default_port;
    if (*rest != '\0' && (*rest != ':' || !text_to_integer(rest + 1, 0, UINT16_MAX, &port))) {
        return false;
    }
    if (port == ADDRESS_PORT_REQUIRED) {
        return false;
    }
    if (is_v6) {
        return uv_ip6_addr(host, (int)port, &address->v6) == 0;
    }
    const char *numeric = strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host;
    return uv_ip4_addr(numeric, (int)port, &address->v4) == 0;
}

void address_format(const Address *address, char text[ADDRESS_TEXT_SIZE]) {
    char host[INET6_ADDRSTRLEN] = "";
    uv_ip_name(&address->any, host, sizeof host);
    if (address->any.sa_family == AF_INET6) {
        snprintf(text, ADDRESS_TEXT_SIZE, "[%s]:%d", host, ntohs(address->v6.sin6_port));
    } else {
        snprintf(text, ADDRESS_TEXT_SIZE, "%s:%d", host, ntohs(address->v4.sin_port));
    }
}

bool address_is_loopback(const Address *address) {
    if (address->any.sa_family == AF_INET6) {
        return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
    }
    return ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}
