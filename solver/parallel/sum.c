#include "solver/parallel/sum.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "solver/parallel/ranks.h"

enum { DIGIT_BITS = 32, FRACTION_BITS = DBL_MANT_DIG - 1, EXPONENT_MASK = 0x7FF };

/* Of the smallest double, which is the unit of the lowest digit. */
enum { LOWEST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG };

void lwfr_sum_add(LwfrSum *sum, double term) {
    if (!isfinite(term)) {
        sum->not_finite++;
        return;
    }
    uint64_t bits = 0;
    memcpy(&bits, &term, sizeof bits);
    uint64_t leading = (uint64_t)1 << FRACTION_BITS;
    uint64_t mantissa = bits & (leading - 1);
    unsigned place = (bits >> FRACTION_BITS) & EXPONENT_MASK;
    if (place > 0) {
        mantissa |= leading;
        place--;
    }
    int64_t sign = signbit(term) ? -1 : 1;
    int64_t *digits = sum->digits + place / DIGIT_BITS;
    uint64_t upper = mantissa >> (DIGIT_BITS - place % DIGIT_BITS);
    digits[0] += sign * (uint32_t)(mantissa << place % DIGIT_BITS);
    digits[1] += sign * (uint32_t)upper;
    digits[2] += sign * (uint32_t)(upper >> DIGIT_BITS);
}

static void join_digit(int64_t *digit, int64_t part) {
    if (part != 0) {
        __atomic_fetch_add(digit, part, __ATOMIC_RELAXED);
    }
}

void lwfr_sums_join(LwfrSum *sums, const LwfrSum *parts, int count) {
    for (int i = 0; i < count; i++) {
        for (int d = 0; d < LWFR_SUM_DIGITS; d++) {
            join_digit(&sums[i].digits[d], parts[i].digits[d]);
        }
        join_digit(&sums[i].not_finite, parts[i].not_finite);
    }
}

static void merge(void *higher, const void *lower, size_t size) {
    lwfr_sums_join(higher, lower, (int)(size / sizeof(LwfrSum)));
}

void lwfr_sums_reduce(LwfrSum *sums, int count) {
    lwfr_ranks.reduce(sums, (size_t)count * sizeof *sums, merge);
}

long double lwfr_sum_value(const LwfrSum *sum) {
    long double value = 0;
    for (int d = LWFR_SUM_DIGITS - 1; d >= 0; d--) {
        if (sum->digits[d] != 0) {
            value += ldexpl((long double)sum->digits[d], d * DIGIT_BITS + LOWEST_EXPONENT);
        }
    }
    return sum->not_finite > 0 ? NAN : value;
}
