#include "solver/formula/token.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solver/formula/dialect.h"

enum { MAX_NUMBER_LENGTH = 400, NOT_UTF8 = -1 };

typedef struct {
    const char *text;
    int kind;
} Symbol;

/* In any letter case. Longer spellings come before those that they begin with. */
static const Symbol symbols[] = {
    {"**", '^'},
    {"<=", TOKEN_LESS_EQUAL},
    {">=", TOKEN_GREATER_EQUAL},
    {"==", TOKEN_EQUAL},
    {"!=", TOKEN_NOT_EQUAL},
    {"&&", TOKEN_AND},
    {"||", TOKEN_OR},
    {"≤", TOKEN_LESS_EQUAL},
    {"≥", TOKEN_GREATER_EQUAL},
    {"≠", TOKEN_NOT_EQUAL},
    /* MATLAB and NumPy */
    {".*", '*'},
    {"./", '/'},
    {".^", '^'},
    {"~=", TOKEN_NOT_EQUAL},
    {"~", '!'},
    {"&", TOKEN_AND},
    {"|", TOKEN_OR},
    /* Fortran */
    {"/=", TOKEN_NOT_EQUAL},
    {".lt.", '<'},
    {".gt.", '>'},
    {".le.", TOKEN_LESS_EQUAL},
    {".ge.", TOKEN_GREATER_EQUAL},
    {".eq.", TOKEN_EQUAL},
    {".ne.", TOKEN_NOT_EQUAL},
    {".and.", TOKEN_AND},
    {".or.", TOKEN_OR},
    {".not.", TOKEN_NOT},
};

static const Symbol *find_symbol(const char *at) {
    for (size_t i = 0; i < sizeof symbols / sizeof *symbols; i++) {
        if ((*at == symbols[i].text[0]) &&
            strncasecmp(at, symbols[i].text, strlen(symbols[i].text)) == 0) {
            return &symbols[i];
        }
    }
    return NULL;
}

/* The point in 1.and.x belongs to the operator. */
static bool is_decimal_point(const char *at) {
    return *at == '.' && !(isalpha((unsigned char)at[1]) && find_symbol(at) != NULL);
}

typedef struct {
    int code;
    int length;
} Character;

static bool is_continuation(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

static Character decode(const char *at) {
    static const int least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    int lead = (unsigned char)*at;
    if (lead < 0x80) {
        return (Character){lead, 1};
    }
    int length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    int code = lead & (0x7f >> length);
    for (int i = 1; i < length; i++) {
        if (!is_continuation(at[i])) {
            return (Character){NOT_UTF8, 1};
        }
        code = code << 6 | (at[i] & 0x3f);
    }
    bool valid = lead >= 0xc0 && lead < 0xf8 && code >= least_code[length] && code <= 0x10ffff &&
                 (code < 0xd800 || code > 0xdfff);
    return valid ? (Character){code, length} : (Character){NOT_UTF8, 1};
}

/* What text pasted from a paper or a word processor means. */
static int plain_code(int code) {
    switch (code) {
    case u'−':
    case u'–':
        return '-';
    case u'×':
    case u'·':
    case u'⋅':
    case u'∗':
        return '*';
    case u'÷':
        return '/';
    case '\t' ... '\r':
    case 0xa0:
    case 0x2000 ... 0x200b:
    case 0x202f:
    case 0xfeff:
        return ' ';
    default:
        return code;
    }
}

static Character peek(const char *at) {
    Character character = decode(at);
    character.code = plain_code(character.code);
    return character;
}

static bool is_letter(int code) {
    return (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z') || code == '_' ||
           (code >= u'Α' && code <= u'ω');
}

LwfrStatus lwfr_token_refuse(LwfrError *error, const char *text, const char *place,
                             const char *advice, const char *cause, ...) {
    char words[LWFR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, cause);
    vsnprintf(words, sizeof words, cause, arguments);
    va_end(arguments);
    size_t column = 1;
    for (; text < place; text++) {
        column += !is_continuation(*text);
    }
    return lwfr_fail(error, LWFR_INVALID_INPUT, "%s at column %zu%s%s", words, column,
                     advice != NULL ? "; " : "", advice != NULL ? advice : "");
}

static const char *skip_digits(const char *at) {
    while (lwfr_is_digit(*at)) {
        at++;
    }
    return at;
}

static bool is_exponent_mark(int code) {
    return code == 'e' || code == 'E' || code == 'd' || code == 'D';
}

static const char *skip_number(const char *at) {
    at = skip_digits(at);
    if (is_decimal_point(at)) {
        at = skip_digits(at + 1);
    }
    if (!is_exponent_mark(*at)) {
        return at;
    }
    Character sign = peek(at + 1);
    const char *exponent = at + 1 + (sign.code == '+' || sign.code == '-' ? sign.length : 0);
    return lwfr_is_digit(*exponent) ? skip_digits(exponent) : at;
}

static LwfrStatus read_number(const char *text, locale_t c_locale, LwfrToken *token,
                              LwfrError *error) {
    const char *end = skip_number(token->start);
    if (end - token->start > MAX_NUMBER_LENGTH) {
        return lwfr_token_refuse(error, text, token->start, NULL,
                                 "a number of more than %d characters", MAX_NUMBER_LENGTH);
    }
    if (*end == '.' && find_symbol(end) == NULL) {
        return lwfr_token_refuse(error, text, end, NULL, "a misplaced decimal point");
    }
    char digits[MAX_NUMBER_LENGTH + 1];
    size_t count = 0;
    for (const char *at = token->start; at < end; at += peek(at).length) {
        digits[count++] = (char)(is_exponent_mark(*at) ? 'e' : peek(at).code);
    }
    digits[count] = '\0';
    token->kind = TOKEN_NUMBER;
    token->length = (int)(end - token->start);
    token->number = strtod_l(digits, NULL, c_locale);
    if (isinf(token->number)) {
        return lwfr_token_refuse(error, text, token->start, "the largest is about 1.8e308",
                                 "too large a number, %.40s,", digits);
    }
    return LWFR_OK;
}

static LwfrStatus read_name(const char *text, LwfrToken *token, LwfrError *error) {
    size_t prefix = lwfr_dialect_prefix(token->start);
    token->kind = TOKEN_NAME;
    /* In np.gt.0, np is a name of its own. */
    if (prefix > 0 && is_letter(peek(token->start + prefix).code) &&
        find_symbol(token->start + prefix - 1) == NULL) {
        token->length = (int)prefix;
    }
    for (;;) {
        Character next = peek(token->start + token->length);
        if (!is_letter(next.code) && !lwfr_is_digit(next.code)) {
            return LWFR_OK;
        }
        token->length += next.length;
        if (token->length > LWFR_MAX_NAME_LENGTH) {
            return lwfr_token_refuse(error, text, token->start, NULL,
                                     "a name of more than %d bytes", LWFR_MAX_NAME_LENGTH);
        }
    }
}

static const char *advice_on(int code) {
    switch (code) {
    case '=':
        return "write == to compare";
    case ';':
    case '#':
        return "a formula is one expression, with no statements or comments";
    case '@':
        return "write only the expression, as in x^2";
    case u'µ':
    case u'Å':
        return LWFR_ADVICE_ON_UNITS;
    case u'°':
        return "angles are in radians, so write 30*pi/180 for 30°";
    case '%':
        return "write mod(a, b) for a remainder, or 0.05 for 5%";
    case '[':
    case ']':
    case '{':
    case '}':
        return "group with ( and )";
    case u'²':
    case u'³':
        return "write a power with ^, as in x^2";
    case u'√':
        return "write sqrt(a)";
    case '.':
        return "a decimal point belongs in a number, and functions take no prefix";
    default:
        return NULL;
    }
}

static LwfrStatus read_symbol(const char *text, LwfrToken *token, LwfrError *error) {
    const char *at = token->start;
    const Symbol *symbol = find_symbol(at);
    if (symbol != NULL) {
        token->kind = symbol->kind;
        token->length = (int)strlen(symbol->text);
        return LWFR_OK;
    }
    if (strncmp(at, "//", 2) == 0) {
        return lwfr_token_refuse(error, text, at, "write floor(a/b) to divide and round down",
                                 "unexpected \"//\"");
    }
    if (strncmp(at, "<>", 2) == 0) {
        return lwfr_token_refuse(error, text, at, "write != for \"not equal\"",
                                 "unexpected \"<>\"");
    }
    Character found = peek(at);
    if (found.code == NOT_UTF8) {
        return lwfr_token_refuse(error, text, at, NULL, "a byte that is not UTF-8, 0x%02X,",
                                 (unsigned char)*at);
    }
    if (found.code < ' ' || (found.code >= 0x7f && found.code < 0xa0)) {
        return lwfr_token_refuse(error, text, at, NULL, "unexpected character U+%04X",
                                 (unsigned)found.code);
    }
    if (found.code > 0x7f || strchr("+-*/^<>!?:,()", found.code) == NULL) {
        return lwfr_token_refuse(error, text, at, advice_on(found.code),
                                 "unexpected character \"%.*s\"", found.length, at);
    }
    token->kind = found.code;
    token->length = found.length;
    return LWFR_OK;
}

bool lwfr_token_is_word(const LwfrToken *token, const char *word) {
    return token->kind == TOKEN_NAME && (size_t)token->length == strlen(word) &&
           strncasecmp(token->start, word, strlen(word)) == 0;
}

LwfrStatus lwfr_token_next(const char *text, locale_t c_locale, LwfrToken *token,
                           LwfrError *error) {
    const char *at = token->start + token->length;
    while (peek(at).code == ' ') {
        at += peek(at).length;
    }
    *token = (LwfrToken){.kind = TOKEN_END, .start = at};
    if (*at == '\0') {
        return LWFR_OK;
    }
    if (lwfr_is_digit(*at) || (*at == '.' && lwfr_is_digit(at[1]))) {
        return read_number(text, c_locale, token, error);
    }
    return is_letter(peek(at).code) ? read_name(text, token, error)
                                    : read_symbol(text, token, error);
}
