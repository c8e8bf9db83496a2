#include "server/daemon/http/headers.h"

#include <strings.h>

typedef struct {
    const char *name, *separator;
    Text joined;
} Join;

static enum MHD_Result add_line(void *context, enum MHD_ValueKind kind, const char *name,
                                const char *value) {
    (void)kind;
    Join *join = context;
    if (value != NULL && strcasecmp(name, join->name) == 0) {
        text_add(&join->joined, join->joined.data != NULL ? join->separator : "");
        text_add(&join->joined, value);
    }
    return MHD_YES;
}

char *headers_join(const Request *request, const char *name, const char *separator) {
    Join join = {.name = name, .separator = separator};
    MHD_get_connection_values(request->connection, MHD_HEADER_KIND, add_line, &join);
    return join.joined.data;
}
