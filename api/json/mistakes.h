/* All that is wrong with a document, as users are told it. */
#ifndef LWFR_API_JSON_MISTAKES_H
#define LWFR_API_JSON_MISTAKES_H

#include <jansson.h>
#include <stdbool.h>

enum { LWFR_MAX_MISTAKES = 100 };

/* Starts as {0}. The owner releases `list`. */
typedef struct {
    json_t *list;     /* of {pointer, message}; NULL while there are none */
    json_t *warnings; /* a borrowed list that receives them; with NULL they are dropped */
    bool no_memory;   /* an allocation failed, so the list may be incomplete */
} LwfrMistakes;

/* The message may quote users' text cut at any byte: broken characters are dropped, and control
 * characters become spaces. Past the limit, one last entry says that there are more. */
void lwfr_mistakes_add(LwfrMistakes *mistakes, const char *pointer, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Adds to the warnings, which refuse nothing. Those past the limit are dropped. */
void lwfr_mistakes_warn(LwfrMistakes *mistakes, const char *pointer, const char *message);

static inline bool lwfr_mistakes_any(const LwfrMistakes *mistakes) {
    return mistakes->list != NULL || mistakes->no_memory;
}

/* Whether looking for more is wasted work. */
static inline bool lwfr_mistakes_full(const LwfrMistakes *mistakes) {
    return json_array_size(mistakes->list) > LWFR_MAX_MISTAKES || mistakes->no_memory;
}

#endif
