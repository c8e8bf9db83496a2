#include "api/strict.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *lwfr_strict_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

/* The bytes of the character that starts `text`, or 0 if jansson takes none there. */
static size_t character_size(const char *text) {
    size_t available = strnlen(text, 4);
    for (size_t size = 1; size <= available; size++) {
        json_t *trial = json_stringn(text, size);
        if (trial != NULL) {
            json_decref(trial);
            return size;
        }
    }
    return 0;
}

json_t *lwfr_strict_text(const char *text) {
    json_t *value = json_string(text);
    char *copy = value == NULL ? strdup(text) : NULL;
    if (copy == NULL) {
        return value;
    }
    for (char *next = copy; *next != '\0';) {
        size_t size = character_size(next);
        if (size == 0) {
            *next = '?';
        }
        next += size;
    }
    value = json_string(copy);
    free(copy);
    return value;
}

json_t *lwfr_with_member(json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value) != 0) {
        json_decref(object);
        return NULL;
    }
    return object;
}

json_t *lwfr_with_item(json_t *array, json_t *value) {
    if (json_array_append_new(array, value) != 0) {
        json_decref(array);
        return NULL;
    }
    return array;
}
