#include "solver/spelling.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum { MAX_LENGTH = 64, MAX_EDITS = 3, MIN_PREFIX = 3 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same_letter(const char *a, const char *b) {
    return strncasecmp(a, b, 1) == 0;
}

/* The insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`, whatever
 * their letter case. It is exact only up to MAX_EDITS, which spares all but a band of the table. */
static size_t count_edits(const char *a, size_t a_length, const char *b, size_t b_length) {
    if (a_length > b_length + MAX_EDITS || b_length > a_length + MAX_EDITS) {
        return MAX_EDITS + 1;
    }
    size_t rows[3][MAX_LENGTH + 1] = {{0}};
    for (size_t j = 0; j <= b_length; j++) {
        rows[0][j] = j;
    }
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        size_t first = i > MAX_EDITS ? i - MAX_EDITS : 1;
        size_t last = least(i + MAX_EDITS, b_length);
        row[first - 1] = i;
        if (last < b_length) {
            row[last + 1] = MAX_EDITS + 1;
        }
        for (size_t j = first; j <= last; j++) {
            row[j] = least(least(above[j], row[j - 1]) + 1,
                           above[j - 1] + !same_letter(a + i - 1, b + j - 1));
            if (i > 1 && j > 1 && same_letter(a + i - 1, b + j - 2) &&
                same_letter(a + i - 2, b + j - 1)) {
                row[j] = least(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return rows[a_length % 3][b_length];
}

enum { PREFIX_DISTANCE = MAX_EDITS + 1, FAR };

/* A word that is cut short or drawn out ranks after every plain slip. */
static size_t distance(const char *word, const char *candidate) {
    size_t length = strnlen(word, MAX_LENGTH + 1);
    size_t candidate_length = strnlen(candidate, MAX_LENGTH + 1);
    if (length > MAX_LENGTH || candidate_length > MAX_LENGTH) {
        return FAR;
    }
    size_t shared = least(length, candidate_length);
    size_t edits = count_edits(word, length, candidate, candidate_length);
    if (edits <= least((length + 1) / 3, MAX_EDITS)) {
        return edits;
    }
    return shared >= MIN_PREFIX && strncasecmp(word, candidate, shared) == 0 ? PREFIX_DISTANCE
                                                                             : FAR;
}

const char *lwfr_spelling_nearest(const char *word, const char *const *candidates, size_t count) {
    const char *nearest = NULL;
    size_t best = FAR;
    for (size_t i = 0; i < count; i++) {
        size_t found = distance(word, candidates[i]);
        if (found < best) {
            best = found;
            nearest = candidates[i];
        }
    }
    return nearest;
}
