#include "server/daemon/studies/range.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/limits.h"
#include "server/daemon/studies/pointer.h"

static bool read_number(const Field *field, const char *advice, double *number) {
    if (!field_require(field, advice)) {
        return false;
    }
    if (!json_is_number(field->value)) {
        field_refuse_kind(field, "a number");
        return false;
    }
    *number = json_number_value(field->value);
    return true;
}

int range_check(Field *range) {
    static const char *const keys[] = {"from", "to", "count", "log"};
    field_check_keys(range, WORDS_OF(keys));
    Field from = field_member(range, "from");
    Field to = field_member(range, "to");
    Field count = field_member(range, "count");
    Field log = field_member(range, "log");
    double ends[2] = {1, 1};
    bool has_ends = read_number(&from, "the first value", &ends[0]);
    has_ends &= read_number(&to, "the last value", &ends[1]);
    if (log.value != NULL && !json_is_boolean(log.value)) {
        field_refuse_kind(&log, "true or false");
    } else if (has_ends && json_is_true(log.value) && !(fmin(ends[0], ends[1]) > 0) &&
               !(fmax(ends[0], ends[1]) < 0)) {
        field_refuse(range,
                     "a logarithmic range cannot reach or cross 0, but this runs from %g to %g",
                     ends[0], ends[1]);
    }
    double values = 1;
    if (read_number(&count, "the number of values, with both ends", &values) &&
        (values < 1 || values > LIMIT_STUDY_JOBS || values != floor(values))) {
        field_refuse(&count, "expected a whole number from 1 to %d, but this is %.15g",
                     LIMIT_STUDY_JOBS, values);
        return 1;
    }
    return (int)values;
}

/* The value as a person would have typed it: 0.3 and not 0.30000000000000004, and 64 and not
 * 63.99999999999999. It keeps 15 digits of `size`, unless the `step` is too fine for that. */
static double tidy(long double value, long double size, long double step) {
    if (fabsl(step) < 1e-12L * size) {
        return (double)value;
    }
    if (fabsl(value) < 1e-15L * size) {
        return 0;
    }
    char digits[40];
    snprintf(digits, sizeof digits, "%.*Le", 14 - (int)log10l(size / fabsl(value)), value);
    return strtod(digits, NULL);
}

static double value_between(long double from, long double to, int place, int last, bool is_log) {
    long double part = (long double)place / last;
    if (is_log) {
        long double value = from * powl(to / from, part);
        return tidy(value, fabsl(value), value * logl(to / from) / last);
    }
    return tidy(from + (to - from) * part, fmaxl(fabsl(from), fabsl(to)), (to - from) / last);
}

json_t *range_expand(json_t *range) {
    double from = json_number_value(pointer_member(range, "from"));
    double to = json_number_value(pointer_member(range, "to"));
    int last = (int)json_number_value(pointer_member(range, "count")) - 1;
    bool is_log = json_is_true(pointer_member(range, "log"));
    json_t *values = memory_require(json_array());
    for (int place = 0; place <= last; place++) {
        double value = place == 0 ? from : to;
        if (place > 0 && place < last && from != to) {
            value = value_between(from, to, place, last, is_log);
        }
        bool is_whole = value == floor(value) && fabs(value) < 1e15;
        json_array_append_new(values,
                              is_whole ? json_integer((json_int_t)value) : json_real(value));
    }
    return values;
}
