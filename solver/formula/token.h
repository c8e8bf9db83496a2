/* Splits a formula's text into tokens. */
#ifndef LWFR_SOLVER_FORMULA_TOKEN_H
#define LWFR_SOLVER_FORMULA_TOKEN_H

#include <locale.h>
#include <stdbool.h>

#include "solver/status.h"

enum { LWFR_MAX_NAME_LENGTH = 64 };

/* A symbol of one character is its own kind, such as '+'. */
enum {
    TOKEN_END,
    TOKEN_NUMBER = 128,
    TOKEN_NAME,
    TOKEN_LESS_EQUAL,
    TOKEN_GREATER_EQUAL,
    TOKEN_EQUAL,
    TOKEN_NOT_EQUAL,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_NOT, /* Fortran's, which is looser than ! */
};

typedef struct {
    int kind;
    /* Its place in the text. */
    const char *start;
    int length;
    double number;
} LwfrToken;

/* Replaces `token` by the one that follows it in `text`. An empty token at the start of the text
 * leads to the first. */
LwfrStatus lwfr_token_next(const char *text, locale_t c_locale, LwfrToken *token, LwfrError *error);

/* Whether it is that name, in any letter case. */
bool lwfr_token_is_word(const LwfrToken *token, const char *word);

#define LWFR_ADVICE_ON_UNITS                                                                       \
    "formulas have no units, so convert the number to those of the job, as in 10e-9 for 10 ns"

/* Refuses `text` with "CAUSE at column N" for the character at `place`, followed by "; ADVICE"
 * unless that is NULL. */
LwfrStatus lwfr_token_refuse(LwfrError *error, const char *text, const char *place,
                             const char *advice, const char *cause, ...)
    __attribute__((format(printf, 5, 6)));

static inline bool lwfr_is_digit(int character) {
    return character >= '0' && character <= '9';
}

#endif
