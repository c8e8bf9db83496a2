/* Suggestions for misspelt names. */
#ifndef LWFR_SOLVER_SPELLING_H
#define LWFR_SOLVER_SPELLING_H

#include <stddef.h>

/* The candidate that `word` most likely means, or NULL if none is near. */
const char *lwfr_spelling_nearest(const char *word, const char *const *candidates, size_t count);

#endif
