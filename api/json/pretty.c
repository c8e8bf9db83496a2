#include "api/json/pretty.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static bool print_value(FILE *stream, json_t *value, int depth);

static bool print_scalar(FILE *stream, const json_t *value) {
    int digits = 15;
    for (; json_is_real(value) && digits < 17; digits++) {
        char text[32];
        snprintf(text, sizeof text, "%.*g", digits, json_real_value(value));
        if (strtod(text, NULL) == json_real_value(value)) {
            break;
        }
    }
    return json_dumpf(value, stream, JSON_ENCODE_ANY | JSON_REAL_PRECISION(digits)) == 0;
}

static bool print_array(FILE *stream, json_t *array, int depth) {
    bool printed = true;
    fputc('[', stream);
    for (size_t i = 0; i < json_array_size(array); i++) {
        fputs(i > 0 ? ", " : "", stream);
        printed &= print_value(stream, json_array_get(array, i), depth);
    }
    fputc(']', stream);
    return printed;
}

static bool print_object(FILE *stream, json_t *object, int depth) {
    bool printed = true;
    const char *separator = "{";
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (object, key, value) {
        json_t *name = json_string(key);
        fprintf(stream, "%s\n%*s", separator, 2 * (depth + 1), "");
        printed &= print_scalar(stream, name);
        fputs(": ", stream);
        printed &= print_value(stream, value, depth + 1);
        json_decref(name);
        separator = ",";
    }
    fprintf(stream, "\n%*s}", 2 * depth, "");
    return printed;
}

static bool print_value(FILE *stream, json_t *value, int depth) {
    if (json_object_size(value) > 0) {
        return print_object(stream, value, depth);
    }
    return json_is_array(value) ? print_array(stream, value, depth) : print_scalar(stream, value);
}

char *pretty_json(json_t *value) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (stream == NULL) {
        return NULL;
    }
    bool printed = print_value(stream, value, 0) && fputc('\n', stream) != EOF && !ferror(stream);
    if (fclose(stream) != 0 || !printed) {
        free(text);
        return NULL;
    }
    return text;
}
