#include "server/daemon/base/text.h"

#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "api/strict.h"
#include "server/daemon/base/memory.h"

void text_reserve(Text *text, size_t size) {
    if (text->data == NULL || text->size + size >= text->capacity) {
        text->capacity = (text->size + size) / 2 * 3 + 1024;
        text->data = memory_require(realloc(text->data, text->capacity));
    }
}

void text_add_integer(Text *text, int64_t value, int least_digits) {
    char digits[24];
    char *end = digits + sizeof digits;
    char *start = end;
    for (uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
         rest > 0 || end - start < least_digits; rest /= 10) {
        *--start = (char)('0' + rest % 10);
    }
    if (value < 0) {
        *--start = '-';
    }
    text_add_bytes(text, start, (size_t)(end - start));
}

static bool needs_no_escape(const char *string) {
    while (*string >= ' ' && *string <= '~' && *string != '"' && *string != '\\') {
        string++;
    }
    return *string == '\0';
}

void text_add_quoted(Text *text, const char *string) {
    if (string == NULL) {
        text_add(text, "null");
    } else if (needs_no_escape(string)) {
        text_add(text, "\"");
        text_add(text, string);
        text_add(text, "\"");
    } else {
        json_t *value = memory_require(lwfr_strict_text(string));
        text_add_json(text, value, 0);
        json_decref(value);
    }
}

static int add_dumped(const char *bytes, size_t size, void *text) {
    text_add_bytes(text, bytes, size);
    return 0;
}

void text_add_json(Text *text, const json_t *value, size_t flags) {
    json_dump_callback(value, add_dumped, text, flags | JSON_COMPACT | JSON_ENCODE_ANY);
}

bool text_is_utf8(const char *string) {
    json_t *value = json_string(string);
    bool valid = value != NULL;
    json_decref(value);
    return valid;
}

/* Where the system lacks it, this stays 0, which to uselocale means no change: only ASCII folds. */
static locale_t unicode;

static void load_unicode(void) {
    unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
}

char *text_fold_case(const char *string) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_unicode);
    locale_t usual = uselocale(unicode);
    Text folded = {0};
    text_add(&folded, "");
    while (*string != '\0') {
        wchar_t character = 0;
        size_t size = mbrtowc(&character, string, strnlen(string, 4), &(mbstate_t){0});
        if (size > 4) {
            text_add_bytes(&folded, string++, 1);
            continue;
        }
        /* Going through the capital unites the two forms of sigma, and micro with mu. */
        char bytes[MB_LEN_MAX];
        wchar_t lower = (wchar_t)towlower(towupper((wint_t)character));
        text_add_bytes(&folded, bytes, wcrtomb(bytes, lower, &(mbstate_t){0}));
        string += size;
    }
    uselocale(usual);
    return folded.data;
}

bool text_to_integer(const char *string, int64_t least, int64_t most, int64_t *value) {
    if (*string == '\0' || string[strspn(string, "0123456789")] != '\0') {
        return false;
    }
    errno = 0;
    *value = strtoll(string, NULL, 10);
    return errno == 0 && *value >= least && *value <= most;
}
