/* A sum of doubles that never rounds, and so is the same however threads and ranks share the terms.
 * It is an integer as wide as the range of doubles, in digits with room for 2^31 carries. */
#ifndef LWFR_SOLVER_PARALLEL_SUM_H
#define LWFR_SOLVER_PARALLEL_SUM_H

#include <stdint.h>

enum { LWFR_SUM_DIGITS = 66 };

/* Starts as zeros. */
typedef struct {
    int64_t digits[LWFR_SUM_DIGITS];
    int64_t not_finite; /* terms */
} LwfrSum;

void lwfr_sum_add(LwfrSum *sum, double term);

/* Adds parts[count] to sums[count], as several threads may at once. */
void lwfr_sums_join(LwfrSum *sums, const LwfrSum *parts, int count);

/* Adds up sums[count] over the ranks. */
void lwfr_sums_reduce(LwfrSum *sums, int count);

/* NaN if a term was not finite. */
long double lwfr_sum_value(const LwfrSum *sum);

#endif
