#include "server/daemon/studies/pointer.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/daemon/base/memory.h"

bool pointer_is_valid(const char *pointer) {
    for (const char *at = strchr(pointer, '~'); at != NULL; at = strchr(at + 1, '~')) {
        if (at[1] != '0' && at[1] != '1') {
            return false;
        }
    }
    return pointer[0] == '/';
}

void pointer_add_key(Text *pointer, const char *key) {
    text_add(pointer, "/");
    for (; *key != '\0'; key++) {
        if (*key == '~' || *key == '/') {
            text_add(pointer, *key == '~' ? "~0" : "~1");
        } else {
            text_add_bytes(pointer, key, 1);
        }
    }
}

/* A new string. Moves `pointer` past that key. */
static char *take_key(const char **pointer) {
    const char *at = *pointer + 1;
    char *key = memory_allocate(strcspn(at, "/") + 1);
    for (char *end = key; *at != '\0' && *at != '/'; at++, end++) {
        *end = *at;
        if (*at == '~' && *++at == '1') {
            *end = '/';
        }
    }
    *pointer = at;
    return key;
}

static bool holds_names(const char *key, size_t size) {
    static const char *const keys[] = {"parameters", "tables", "probes", "initial",
                                       "exact",      "terms",  "state"};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        if (strlen(keys[i]) == size && strncasecmp(key, keys[i], size) == 0) {
            return true;
        }
    }
    return false;
}

const char *pointer_within(const char *pointer, const char *outer) {
    bool exact = false;
    while (*outer != '\0') {
        size_t size = 1 + strcspn(outer + 1, "/");
        if ((exact ? strncmp(pointer, outer, size) : strncasecmp(pointer, outer, size)) != 0 ||
            (pointer[size] != '/' && pointer[size] != '\0')) {
            return NULL;
        }
        exact = holds_names(outer + 1, size - 1);
        pointer += size;
        outer += size;
    }
    return pointer;
}

static const char *spelling_in(json_t *object, const char *key) {
    const char *other = NULL;
    json_t *value = NULL;
    if (json_object_get(object, key) == NULL) {
        json_object_foreach (object, other, value) {
            if (strcasecmp(other, key) == 0) {
                return other;
            }
        }
    }
    return key;
}

json_t *pointer_member(json_t *object, const char *key) {
    return json_object_get(object, spelling_in(object, key));
}

/* A new container to change in place of `value`, which has that key; or NULL. */
static json_t *open_copy(json_t *value, const char *key) {
    if (value == NULL || json_is_null(value)) {
        return memory_require(json_object());
    }
    if (json_is_string(value) &&
        (strcasecmp(key, "limiter") == 0 || strcasecmp(key, "equation") == 0)) {
        return memory_require(json_pack("{sO}", "type", value));
    }
    return json_is_object(value) || json_is_array(value) ? memory_require(json_copy(value)) : NULL;
}

json_t *pointer_put(json_t *job, const char *pointer, json_t *value) {
    json_t *result = open_copy(job, "");
    json_t *container = result;
    bool exact = false;
    while (*pointer != '\0' && container != NULL) {
        char *key = take_key(&pointer);
        bool is_last = *pointer == '\0';
        json_t *next = NULL;
        int64_t index = 0;
        if (json_is_object(container)) {
            const char *spelt = exact ? key : spelling_in(container, key);
            next = is_last ? json_incref(value) : open_copy(json_object_get(container, spelt), key);
            json_object_set_new(container, spelt, next);
        } else if (text_to_integer(key, 0, (int64_t)json_array_size(container) - 1, &index)) {
            next = is_last ? json_incref(value)
                           : open_copy(json_array_get(container, (size_t)index), key);
            json_array_set_new(container, (size_t)index, next);
        }
        exact = holds_names(key, strlen(key));
        container = next;
        free(key);
    }
    if (container == NULL) {
        json_decref(result);
        return NULL;
    }
    return result;
}
