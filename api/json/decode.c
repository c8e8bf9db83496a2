/* jansson does the parsing, but stops at the first fault and words it for programmers. So a scan
 * first names the habits that people bring from other formats, and blanks them out of a copy in
 * order that jansson can go on to whatever else is wrong. */
#include "api/json/decode.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "api/json/text.h"

#define SPACES " \t\r\n"
#define NOWHERE SIZE_MAX

/* Placing a mistake counts the lines before it, so a huge text gets fewer in one report. */
enum { MAX_RECOUNTED_BYTES = 32 << 20 };

typedef struct {
    const LwfrText *text;
    char *copy;
    size_t at;
    size_t comma; /* where the last token stands, if it was a comma */
    int depth;
    int values, containers;
    char open[LWFR_MAX_NESTING + 1]; /* the bracket at each depth */
} Scan;

static int quoted_size(size_t size) {
    return size < 60 ? (int)size : 60;
}

static void blank(Scan *scan, size_t size) {
    memset(scan->copy + scan->at, ' ', size);
    scan->at += size;
}

static size_t comment_size(const char *here) {
    if (here[0] == '#' || (here[0] == '/' && here[1] == '/')) {
        return strcspn(here, "\r\n");
    }
    if (here[0] == '/' && here[1] == '*') {
        const char *end = strstr(here + 2, "*/");
        return end == NULL ? strlen(here) : (size_t)(end + 2 - here);
    }
    return 0;
}

static bool scan_string(Scan *scan) {
    const char *data = scan->text->data;
    size_t start = scan->at++;
    for (; data[scan->at] != '"'; scan->at++) {
        if (strchr("\r\n", data[scan->at]) != NULL) {
            lwfr_text_refuse(scan->text, start, "this string has no closing quote on its line");
            return false;
        }
        if (data[scan->at] == '\t') {
            lwfr_text_refuse(scan->text, scan->at,
                             "a string cannot hold a tab; write \\t or a space");
            scan->copy[scan->at] = ' ';
        }
        if (data[scan->at] == '\\' && data[scan->at + 1] != '\0') {
            scan->at++;
        }
    }
    scan->at++;
    if (scan->at - start - 2 > LWFR_MAX_KEY_BYTES &&
        data[scan->at + strspn(data + scan->at, SPACES)] == ':') {
        lwfr_text_refuse(scan->text, start, "a key may have at most %d bytes", LWFR_MAX_KEY_BYTES);
        return false;
    }
    return true;
}

static bool scan_opening(Scan *scan) {
    if (++scan->containers > LWFR_MAX_JSON_CONTAINERS) {
        lwfr_text_refuse(scan->text, scan->at, "the text may hold at most %d lists and objects",
                         LWFR_MAX_JSON_CONTAINERS);
        return false;
    }
    if (scan->depth == LWFR_MAX_NESTING) {
        lwfr_text_refuse(scan->text, scan->at, "lists and objects may nest at most %d deep",
                         LWFR_MAX_NESTING);
        return false;
    }
    scan->open[++scan->depth] = scan->text->data[scan->at++];
    return true;
}

static void scan_closing(Scan *scan, size_t comma) {
    if (comma != NOWHERE) {
        lwfr_text_refuse(scan->text, comma, "JSON allows no trailing comma before '%c'; remove it",
                         scan->text->data[scan->at]);
        scan->copy[comma] = ' ';
    }
    scan->depth -= scan->depth > 0;
    scan->at++;
}

/* In a list, 0,5 is two numbers, which only the list's reader can judge. */
static void scan_comma(Scan *scan) {
    const char *here = scan->text->data + scan->at;
    if (scan->open[scan->depth] != '{' || !isdigit((unsigned char)here[-1]) ||
        !isdigit((unsigned char)here[1])) {
        scan->comma = scan->at++;
        return;
    }
    lwfr_text_refuse(scan->text, scan->at,
                     "a number cannot hold a decimal comma or a thousands separator; write 0.5 "
                     "or 1000");
    blank(scan, 1 + strspn(here + 1, "0123456789.eE+-"));
}

static bool is_meant_as_number(const char *word, size_t size) {
    return strncmp(word, "NaN", 3) == 0 || strncmp(word + (word[0] == '-'), "Inf", 3) == 0 ||
           (strspn(word, "0123456789.eE+-") >= size && strcspn(word, "0123456789") < size);
}

static const char *advice_on_word(const Scan *scan, const char *word, size_t size) {
    if (scan->at == 0 && size > 5 && strncasecmp(word + size - 5, ".json", 5) == 0) {
        return "to send a file with curl, put @ before its name";
    }
    if (strncmp(word, "```", 3) == 0) {
        return "remove the Markdown fence around the text";
    }
    if (scan->depth == 0) {
        return "expected one object, from '{' to '}'";
    }
    if (is_meant_as_number(word, size)) {
        return "write a finite number like 0.5, -2 or 1e-3, and put a formula in double quotes";
    }
    return "keys, names and formulas need double quotes, and true, false and null are lower case";
}

static bool scan_word(Scan *scan) {
    const char *word = scan->text->data + scan->at;
    size_t size = 1;
    while (strchr(SPACES "{}[],:\"", word[size]) == NULL && (word[size] & 0x80) == 0 &&
           word[size] != '#' && strncmp(word + size, "//", 2) != 0 &&
           strncmp(word + size, "/*", 2) != 0) {
        size++;
    }
    json_t *value = json_loadb(word, size, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL);
    if (value == NULL) {
        lwfr_text_refuse(scan->text, scan->at, "%.*s is not JSON; %s", quoted_size(size), word,
                         advice_on_word(scan, word, size));
        return false;
    }
    json_decref(value);
    scan->at += size;
    return true;
}

static bool scan_other(Scan *scan) {
    const char *here = scan->text->data + scan->at;
    uint32_t code = 0;
    size_t width = lwfr_text_character(here, scan->text->size - scan->at, &code);
    if (code == '\'' || (code >= 0x2018 && code <= 0x201F)) {
        lwfr_text_refuse(scan->text, scan->at, "JSON needs straight double quotes (\"), not %.*s",
                         (int)width, here);
        return false;
    }
    if (width > 1 || lwfr_text_is_control(code)) {
        lwfr_text_refuse(scan->text, scan->at,
                         "the character '%.*s' (U+%04X) can stand only inside double quotes; "
                         "retype it as a plain one, or remove it",
                         (int)width, here, code);
        return false;
    }
    return scan_word(scan);
}

/* Returns whether the text can be followed any further. */
static bool scan_token(Scan *scan) {
    size_t comma = scan->comma;
    scan->comma = NOWHERE;
    if (strchr("{}[],:", scan->text->data[scan->at]) == NULL &&
        ++scan->values > LWFR_MAX_JSON_VALUES) {
        lwfr_text_refuse(scan->text, scan->at, "the text may hold at most %d keys and values",
                         LWFR_MAX_JSON_VALUES);
        return false;
    }
    switch (scan->text->data[scan->at]) {
    case '"':
        return scan_string(scan);
    case '{':
    case '[':
        return scan_opening(scan);
    case '}':
    case ']':
        scan_closing(scan, comma);
        return true;
    case ',':
        scan_comma(scan);
        return true;
    case ':':
        scan->at++;
        return true;
    default:
        return scan_other(scan);
    }
}

static bool scan_text(Scan *scan) {
    const LwfrMistakes *mistakes = scan->text->mistakes;
    while (!lwfr_mistakes_full(mistakes) &&
           json_array_size(mistakes->list) * scan->at < MAX_RECOUNTED_BYTES) {
        scan->at += strspn(scan->text->data + scan->at, SPACES);
        if (scan->at == scan->text->size) {
            return true;
        }
        size_t comment = comment_size(scan->text->data + scan->at);
        if (comment > 0) {
            lwfr_text_refuse(scan->text, scan->at,
                             "JSON allows no comments; remove this one, or move it to "
                             "\"description\"");
            blank(scan, comment);
        } else if (!scan_token(scan)) {
            return false;
        }
    }
    return false;
}

/* jansson gives the end of the token that it could not use. */
static size_t token_start(const char *data, size_t end) {
    size_t start = end > 0 ? end - 1 : 0;
    if (data[start] == '"') {
        while (start > 0 && (data[--start] != '"' || (start > 0 && data[start - 1] == '\\'))) {
        }
    } else if (isalnum((unsigned char)data[start])) {
        while (start > 0 && strchr(SPACES "{}[],:\"\\", data[start - 1]) == NULL) {
            start--;
        }
    }
    return start;
}

static void explain(const LwfrText *text, const json_error_t *error) {
    size_t end = (size_t)error->position < text->size ? (size_t)error->position : text->size;
    size_t start = token_start(text->data, end);
    int size = quoted_size(end - start);
    const char *token = text->data + start;
    switch (json_error_code(error)) {
    case json_error_out_of_memory:
        text->mistakes->no_memory = true;
        return;
    case json_error_duplicate_key:
        lwfr_text_refuse(text, start, "duplicate key %.*s; keep only one", size, token);
        return;
    case json_error_premature_end_of_input:
        lwfr_text_refuse(text, end, "the text ends too early: %s", error->text);
        return;
    case json_error_end_of_input_expected:
        lwfr_text_refuse(text, start, "unexpected %.*s after the end of the JSON value", size,
                         token);
        return;
    case json_error_null_character:
    case json_error_null_byte_in_key:
        lwfr_text_refuse(text, start,
                         "a string cannot hold \\u0000; if it is the text of a file in UTF-16, "
                         "convert that to UTF-8");
        return;
    default:
        break;
    }
    if (strncmp(error->text, "'}' expected", 12) == 0 ||
        strncmp(error->text, "']' expected", 12) == 0) {
        lwfr_text_refuse(text, start, "a comma or '%c' is missing before %.*s", error->text[1],
                         size, token);
    } else if (strncmp(error->text, "invalid escape", 14) == 0) {
        lwfr_text_refuse(text, start, "%s; write a backslash as \\\\", error->text);
    } else {
        lwfr_text_refuse(text, start, "%s", error->text);
    }
}

static json_t *parse(const LwfrText *text, const char *data) {
    const size_t flags = JSON_DECODE_ANY | JSON_REJECT_DUPLICATES;
    json_error_t error;
    json_t *value = json_loadb(data, text->size, flags, &error);
    /* A density of 10^21 written out in full does not fit an integer. */
    if (value == NULL && json_error_code(&error) == json_error_numeric_overflow) {
        value = json_loadb(data, text->size, flags | JSON_DECODE_INT_AS_REAL, &error);
    }
    if (value == NULL) {
        explain(text, &error);
    }
    return value;
}

static json_t *decode_text(const LwfrText *text) {
    if (strspn(text->data, SPACES) == text->size) {
        lwfr_text_refuse(text, 0, "the text is empty; expected a JSON object");
        return NULL;
    }
    Scan scan = {.text = text, .copy = strdup(text->data), .comma = NOWHERE};
    if (scan.copy == NULL) {
        text->mistakes->no_memory = true;
        return NULL;
    }
    json_t *value = scan_text(&scan) ? parse(text, scan.copy) : NULL;
    if (strcmp(scan.copy, text->data) != 0) {
        json_decref(value);
        value = NULL;
    }
    free(scan.copy);
    return value;
}

json_t *lwfr_json_decode(const char *bytes, size_t size, LwfrMistakes *mistakes) {
    LwfrText text = {.mistakes = mistakes};
    json_t *value = lwfr_text_load(&text, bytes, size) ? decode_text(&text) : NULL;
    free(text.data);
    return value;
}
