#include "api/job/field.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solver/spelling.h"

static void write_pointer(const Field *field, FILE *stream) {
    if (field->parent == NULL) {
        return;
    }
    write_pointer(field->parent, stream);
    if (field->key == NULL) {
        fprintf(stream, "/%zu", field->index);
        return;
    }
    fputc('/', stream);
    for (const char *c = field->key; *c != '\0'; c++) {
        if (*c == '~' || *c == '/') {
            fputs(*c == '~' ? "~0" : "~1", stream);
        } else {
            fputc(*c, stream);
        }
    }
}

__attribute__((format(printf, 3, 0))) static void tell(const Field *field, bool refused,
                                                       const char *format, va_list arguments) {
    char message[1024];
    vsnprintf(message, sizeof message, format, arguments);

    char *pointer = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&pointer, &size);
    if (stream != NULL) {
        write_pointer(field, stream);
    }
    if (stream == NULL || fclose(stream) != 0 || pointer == NULL) {
        field->mistakes->no_memory = true;
    } else if (refused) {
        lwfr_mistakes_add(field->mistakes, pointer, "%s", message);
    } else {
        lwfr_mistakes_warn(field->mistakes, pointer, message);
    }
    free(pointer);
}

void field_refuse(const Field *field, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(field, true, format, arguments);
    va_end(arguments);
}

void field_warn(const Field *field, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(field, false, format, arguments);
    va_end(arguments);
}

void field_report(const Field *field, const LwfrError *error) {
    if (error->status == LWFR_OUT_OF_MEMORY) {
        field->mistakes->no_memory = true;
    } else {
        field_refuse(field, "%s", error->message);
    }
}

void field_refuse_kind(const Field *field, const char *expected) {
    static const char *const kinds[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list", [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null",
    };
    const json_t *value = field->value == NULL ? json_null() : field->value;
    if (json_is_string(value)) {
        field_refuse(field, "expected %s, not \"%.60s\"", expected, json_string_value(value));
    } else if (json_is_number(value)) {
        field_refuse(field, "expected %s, not %.15g", expected, json_number_value(value));
    } else {
        field_refuse(field, "expected %s, not %s", expected, kinds[json_typeof(value)]);
    }
}

bool field_require(const Field *field, const char *advice) {
    if (field->value == NULL && !field->misspelt) {
        field_refuse(field, "\"%s\" is required: %s", field->name, advice);
    }
    return field->value != NULL;
}

json_t *field_keep(const Field *field, json_t *value) {
    if (field->container == NULL) {
        json_decref(value);
        return NULL;
    }
    if (json_is_array(field->container)
            ? json_array_append_new(field->container, value) != 0
            : json_object_set_new(field->container, field->name, value) != 0) {
        field->mistakes->no_memory = true;
        return NULL;
    }
    return value;
}

/* An exact match wins, since variables may differ only in case. */
static int find_word(Words words, const char *word, size_t size) {
    int found = -1;
    for (size_t i = 0; i < words.count; i++) {
        if (strlen(words.items[i]) == size && strncasecmp(words.items[i], word, size) == 0 &&
            (found < 0 || strncmp(words.items[i], word, size) == 0)) {
            found = (int)i;
        }
    }
    return found;
}

typedef struct {
    char text[400];
} Listing;

static Listing list_words(Words words) {
    Listing listing = {""};
    for (size_t i = 0; i < words.count; i++) {
        size_t used = strlen(listing.text);
        const char *separator = i + 1 < words.count ? ", " : " or ";
        snprintf(listing.text + used, sizeof listing.text - used, "%s\"%s\"",
                 i == 0 ? "" : separator, words.items[i]);
    }
    return listing;
}

/* Returns the index of the word that it suggests, or -1. */
static int refuse_word(const Field *field, const char *kind, const char *word, Words words) {
    const char *nearest = lwfr_spelling_nearest(word, words.items, words.count);
    if (nearest == NULL) {
        field_refuse(field, "unknown %s \"%.60s\"; expected %s", kind, word,
                     list_words(words).text);
        return -1;
    }
    field_refuse(field, "unknown %s \"%.60s\"; did you mean \"%s\"?", kind, word, nearest);
    return find_word(words, nearest, strlen(nearest));
}

static Field child(const Field *field, const char *key, json_t *value) {
    return (Field){.mistakes = field->mistakes,
                   .value = json_is_null(value) ? NULL : value,
                   .parent = field,
                   .key = key,
                   .container = field->filled,
                   .name = key};
}

void field_check_keys(Field *field, Words keys) {
    const char *seen[MAX_WORDS] = {NULL};
    const char *key = NULL;
    json_t *value = NULL;
    field->keys = keys;
    json_object_foreach (field->value, key, value) {
        if (lwfr_mistakes_full(field->mistakes)) {
            return;
        }
        Field member = child(field, key, value);
        int index = find_word(keys, key, strlen(key));
        if (index >= 0 && seen[index] != NULL) {
            field_refuse(&member, "duplicate key: \"%s\" and \"%s\" are the same; keep only one",
                         seen[index], key);
        } else if (index >= 0) {
            seen[index] = key;
        } else {
            index = refuse_word(&member, "key", key, keys);
            field->misspelt_keys |= index < 0 ? 0 : (WordSet)1 << index;
        }
    }
}

static bool open_object(Field *field) {
    if (field->value != NULL && !json_is_object(field->value)) {
        field_refuse_kind(field, "an object");
        return false;
    }
    field->filled = field_keep(field, json_object());
    return true;
}

size_t field_open_map(Field *field, int most, const char *things) {
    size_t count = open_object(field) ? json_object_size(field->value) : 0;
    if (count > (size_t)most) {
        field_refuse(field, "there are %zu %s, and may be at most %d", count, things, most);
    }
    return count;
}

bool field_open(Field *field, Words keys) {
    if (field->value != NULL && !json_is_object(field->value)) {
        char expected[sizeof(Listing) + 32];
        snprintf(expected, sizeof expected, "an object with %s", list_words(keys).text);
        field_refuse_kind(field, expected);
        return false;
    }
    field_check_keys(field, keys);
    return open_object(field);
}

int field_open_typed(Field *field, Words types, int fallback) {
    field->filled = field_keep(field, json_object());
    if (json_is_object(field->value)) {
        Field type = field_member(field, "type");
        return field_require(&type, list_words(types).text) ? field_keyword(&type, types, -1) : -1;
    }
    if (fallback < 0 && !field_require(field, list_words(types).text)) {
        return -1;
    }
    Field type = *field;
    type.container = field->filled;
    type.name = "type";
    return field_keyword(&type, types, fallback);
}

Field field_member(const Field *field, const char *name) {
    Field member = child(field, name, json_object_get(field->value, name));
    int index = find_word(field->keys, name, strlen(name));
    member.misspelt = index >= 0 && (field->misspelt_keys >> index & 1);
    if (json_object_get(field->value, name) != NULL) {
        return member;
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (field->value, key, value) {
        if (strcasecmp(key, name) == 0 && find_word(field->keys, key, strlen(key)) == index) {
            member = child(field, key, value);
            member.name = name;
            break;
        }
    }
    return member;
}

Field field_member_after(const Field *map, const char *key) {
    json_t *object = map->value;
    void *at = key == NULL ? json_object_iter(object)
                           : json_object_iter_next(object, json_object_iter_at(object, key));
    while (at != NULL && json_is_null(json_object_iter_value(at))) {
        at = json_object_iter_next(object, at);
    }
    return at != NULL ? field_member(map, json_object_iter_key(at)) : (Field){0};
}

static size_t list_length(const Field *field, size_t most) {
    size_t length = json_is_array(field->value) ? json_array_size(field->value) : !!field->value;
    if (length > most) {
        field_refuse(field, "this list has %zu items, and may have at most %zu", length, most);
        return 0;
    }
    return length;
}

size_t field_open_list(Field *field, size_t most) {
    field->filled = field_keep(field, json_array());
    return list_length(field, most);
}

Field field_item(const Field *field, size_t index) {
    if (!json_is_array(field->value)) {
        Field lone = *field;
        lone.container = field->filled;
        return lone;
    }
    Field item = child(field, NULL, NULL);
    /* A list has no optional items, so a null stays, to be refused as the wrong kind. */
    item.value = json_array_get(field->value, index);
    item.index = index;
    item.name = field->name;
    return item;
}

static int find_keyword(const json_t *value, Words words) {
    const char *word = json_string_value(value);
    if (word == NULL) {
        return -1;
    }
    word += strspn(word, " \t\r\n");
    size_t size = strlen(word);
    while (size > 0 && isspace((unsigned char)word[size - 1])) {
        size--;
    }
    return find_word(words, word, size);
}

int field_keyword(const Field *field, Words words, int fallback) {
    int index = field->value == NULL ? fallback : find_keyword(field->value, words);
    if (index >= 0) {
        field_keep(field, json_string(words.items[index]));
    } else if (!json_is_string(field->value)) {
        field_refuse_kind(field, list_words(words).text);
    } else {
        refuse_word(field, "value", json_string_value(field->value), words);
    }
    return index;
}

WordSet field_keyword_set(Field *field, Words words, WordSet fallback, WordSet always) {
    WordSet set = always | (field->value == NULL ? fallback : 0);
    size_t length = list_length(field, MAX_WORDS);
    for (size_t i = 0; i < length; i++) {
        Field item = field_item(field, i);
        int index = field_keyword(&item, words, -1);
        set |= index < 0 ? 0 : (WordSet)1 << index;
    }
    Field kept = {.mistakes = field->mistakes, .container = field_keep(field, json_array())};
    for (size_t i = 0; i < words.count; i++) {
        if (set >> i & 1) {
            field_keep(&kept, json_string(words.items[i]));
        }
    }
    return set;
}

bool field_flag(const Field *field, bool fallback) {
    int flag = fallback;
    if (json_is_boolean(field->value)) {
        flag = json_is_true(field->value);
    } else if (field->value != NULL) {
        flag = find_keyword(field->value, WORDS("false", "true"));
    }
    if (flag < 0) {
        field_refuse_kind(field, "true or false");
        return fallback;
    }
    field_keep(field, json_boolean(flag));
    return flag;
}

bool field_is_number(const Field *field, double *number) {
    const char *text = json_string_value(field->value);
    /* Other text may spell a huge document, which must not be built. */
    if (text != NULL && text[strspn(text, "0123456789.eE+- \t\r\n")] != '\0') {
        return false;
    }
    json_t *value = text != NULL ? json_loads(text, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL)
                                 : json_incref(field->value);
    bool is_number = json_is_number(value);
    if (is_number) {
        *number = json_number_value(value);
    }
    json_decref(value);
    return is_number;
}

void field_keep_number(const Field *field, double number) {
    bool whole =
        number == floor(number) && fabs(number) < 1e15 && !(number == 0 && signbit(number));
    field_keep(field, whole ? json_integer((json_int_t)number) : json_real(number));
}

/* Much of the world means a thousand by "1.000". */
static bool has_separator(const char *text) {
    const char *point = text != NULL ? strchr(text, '.') : NULL;
    return (text != NULL && strchr(text, ',') != NULL) ||
           (point != NULL && strcmp(point, ".000") == 0);
}

int field_count(const Field *field, int least, int most, int fallback) {
    double number = fallback;
    bool separated = has_separator(json_string_value(field->value));
    bool is_number = field->value == NULL || field_is_number(field, &number);
    /* A count that a script has computed, such as 0.3/0.1, may be off by rounding. */
    bool is_whole = fabs(number - round(number)) <= 1e-12 * fmax(fabs(number), 1);
    number = round(number);
    if (field->value != NULL &&
        (separated || !is_number || !is_whole || number < least || number > most)) {
        char expected[128];
        snprintf(expected, sizeof expected, "a whole number from %d to %d%s", least, most,
                 separated ? ", with no decimal comma or thousands separator" : "");
        field_refuse_kind(field, expected);
        return fallback;
    }
    field_keep(field, json_integer((json_int_t)number));
    return (int)number;
}
