/* A place in a job as it was sent, paired with its place in the filled-in job.
 *
 * A function that reads a field reports what is wrong with it, or else keeps its canonical form.
 * It always leaves a usable value, so that reading goes on and finds the other mistakes. */
#ifndef LWFR_API_JOB_FIELD_H
#define LWFR_API_JOB_FIELD_H

#include <stdint.h>

#include "api/json/mistakes.h"
#include "solver/status.h"

enum { MAX_WORDS = 128 };

/* A bit for each of some words. */
__extension__ typedef unsigned __int128 WordSet;

typedef struct {
    const char *const *items;
    size_t count; /* at most MAX_WORDS */
} Words;

#define WORDS_OF(array) ((Words){array, sizeof(array) / sizeof *(array)})
#define WORDS(...) WORDS_OF(((const char *const[]){__VA_ARGS__}))

typedef struct Field Field;
struct Field {
    LwfrMistakes *mistakes;

    json_t *value;       /* NULL if it is absent or null */
    const Field *parent; /* NULL for the whole job */
    const char *key;     /* as it was sent; NULL for an item of a list */
    size_t index;
    bool
        misspelt; /* absent, but an unknown key has been reported with this as its likely meaning */

    json_t *container; /* the object or list of the filled-in job that receives it */
    const char *name;  /* its key there */

    /* Once it is opened as an object or a list: */
    json_t *filled;
    WordSet misspelt_keys;
    Words keys; /* which must outlive the field's use */
};

void field_refuse(const Field *field, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Accepts the job, but tells its user the cause of a doubt and its remedy. */
void field_warn(const Field *field, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Reports a failure of the solver's as this field's, unless memory ran out. */
void field_report(const Field *field, const LwfrError *error);

/* Reports that it is not what was `expected`, such as "a number". */
void field_refuse_kind(const Field *field, const char *expected);

/* Whether it is present. If not, reports that with an example or other `advice`. */
bool field_require(const Field *field, const char *advice);

/* Puts `value` in the filled-in job, taking the reference. Returns it, or NULL without memory. */
json_t *field_keep(const Field *field, json_t *value);

/* Opens an object whose keys the user chooses, and gives their number. An absent one counts as
 * empty. More than `most` are refused, as that many `things`. */
size_t field_open_map(Field *field, int most, const char *things);

/* Opens an object, and reports its keys that are not among `keys`. */
bool field_open(Field *field, Words keys);

/* Opens an object that has a "type", or the bare string that stands for it. Returns the type's
 * index, after which the caller checks the keys of that type; or -1. The `fallback` is for an
 * absent field. */
int field_open_typed(Field *field, Words types, int fallback);
void field_check_keys(Field *field, Words keys);

/* The member with exactly that key, or else with that key in any letter case. */
Field field_member(const Field *field, const char *name);

/* The map's next member that is not null, after the one with that key or from the start. It has no
 * value at the end. */
Field field_member_after(const Field *map, const char *key);

/* NOLINTBEGIN(bugprone-macro-parentheses): `member` is being declared. */
#define FIELD_EACH_MEMBER(member, map)                                                             \
    for (Field member = field_member_after(map, NULL); member.value != NULL;                       \
         member = field_member_after(map, member.name))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Opens a list and gives its length, which is 0 after a mistake. A lone value is a list of one. */
size_t field_open_list(Field *field, size_t most);
Field field_item(const Field *field, size_t index);

/* The index of a keyword in any letter case. It is `fallback` if absent, and -1 if wrong. */
int field_keyword(const Field *field, Words words, int fallback);

/* A bit for each of the keywords in a list, joined with `always` and kept in the words' order. */
WordSet field_keyword_set(Field *field, Words words, WordSet fallback, WordSet always);

bool field_flag(const Field *field, bool fallback);
int field_count(const Field *field, int least, int most, int fallback);

/* Whether it is a number, or a string that holds nothing but one. This neither reports nor keeps.
 */
bool field_is_number(const Field *field, double *number);
void field_keep_number(const Field *field, double number);

#endif
