#include "server/daemon/http/query.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/http/reply.h"
#include "server/daemon/http/router.h"

typedef struct {
    Request *request;
    bool seen[ROUTE_MAX_PARAMETERS];
} Check;

static void refuse_unknown(Request *request, const char *name, int known_count) {
    Text known = {0};
    text_add(&known, known_count == 0 ? "none" : "");
    for (int i = 0; i < known_count; i++) {
        text_add(&known, i > 0 ? ", " : "");
        text_add(&known, request->route->parameters[i]);
    }
    reply_problem(request, MHD_HTTP_BAD_REQUEST,
                  "Unknown query parameter \"%.100s\". This route takes %s.", name, known.data);
    free(known.data);
}

static enum MHD_Result check_one(void *context, enum MHD_ValueKind kind, const char *name,
                                 size_t name_size, const char *value, size_t value_size) {
    (void)kind;
    Check *check = context;
    Request *request = check->request;
    if (name_size == 0 && value == NULL) {
        return MHD_YES;
    }
    const char *const *known = request->route->parameters;
    int i = 0;
    while (i < ROUTE_MAX_PARAMETERS && known[i] != NULL &&
           (strlen(known[i]) != name_size || strcasecmp(known[i], name) != 0)) {
        i++;
    }
    if (i == ROUTE_MAX_PARAMETERS || known[i] == NULL) {
        refuse_unknown(request, name, i);
    } else if (check->seen[i]) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "\"%s\" is given twice.", name);
    } else if (value == NULL) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "\"%s\" needs a value.", name);
    } else if (strlen(value) != value_size || !text_is_utf8(value)) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "\"%s\" is not UTF-8 text.", name);
    } else {
        check->seen[i] = true;
        return MHD_YES;
    }
    return MHD_NO;
}

bool query_check(Request *request) {
    Check check = {.request = request};
    MHD_get_connection_values_n(request->connection, MHD_GET_ARGUMENT_KIND, check_one, &check);
    return request->response == NULL;
}

const char *query_text(const Request *request, const char *name) {
    const char *text =
        MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
    return text != NULL && *text != '\0' ? text : NULL;
}

bool query_integer(Request *request, const char *name, int64_t least, int64_t most,
                   int64_t *value) {
    const char *text = query_text(request, name);
    if (text == NULL || text_to_integer(text, least, most, value)) {
        return true;
    }
    if (most == INT64_MAX) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "\"%s\" is \"%.100s\", but must be a whole number from %" PRId64 " up.", name,
                      text, least);
    } else {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "\"%s\" is \"%.100s\", but must be a whole number from %" PRId64
                      " to %" PRId64 ".",
                      name, text, least, most);
    }
    return false;
}

bool query_number(Request *request, const char *name, double least, double most, double *value) {
    const char *text = query_text(request, name);
    if (text == NULL) {
        return true;
    }
    char *end = NULL;
    *value = strtod(text, &end);
    if (*end == '\0' && *value >= least && *value <= most) {
        return true;
    }
    reply_problem(request, MHD_HTTP_BAD_REQUEST,
                  "\"%s\" is \"%.100s\", but must be a number from %g to %g.", name, text, least,
                  most);
    return false;
}

bool query_boolean(Request *request, const char *name, bool *value) {
    const char *text = query_text(request, name);
    if (text == NULL) {
        return true;
    }
    *value = strcmp(text, "1") == 0 || strcasecmp(text, "true") == 0;
    if (*value || strcmp(text, "0") == 0 || strcasecmp(text, "false") == 0) {
        return true;
    }
    reply_problem(request, MHD_HTTP_BAD_REQUEST,
                  "\"%s\" is \"%.100s\", but must be 1, 0, true or false.", name, text);
    return false;
}
