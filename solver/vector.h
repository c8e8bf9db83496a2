/* Vectors of LANES doubles. The build defines LANES, and SIMD as the instruction set's name, for
 * the files that it compiles once per width.
 *
 * The arithmetic here treats lanes alike and apart, so a lane's result never depends on its
 * position or on its companions. */
#ifndef LWFR_SOLVER_VECTOR_H
#define LWFR_SOLVER_VECTOR_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __x86_64__
#if LANES == 2
#include <emmintrin.h>
#else
#include <immintrin.h>
#endif
#endif

#define INLINE static inline __attribute__((always_inline))

typedef double Vec __attribute__((vector_size(8 * LANES)));
/* What comparing two Vec gives: all ones in the lanes where it holds, zero elsewhere. */
typedef int64_t Mask __attribute__((vector_size(8 * LANES)));

INLINE Vec vec_all(double value) {
    return value - (Vec){0};
}

INLINE Vec vec_select(Mask mask, Vec yes, Vec no) {
    return (Vec)((mask & (Mask)yes) | (~mask & (Mask)no));
}

INLINE Vec vec_abs(Vec a) {
    return (Vec)((Mask)a & INT64_MAX);
}

/* vec_min and vec_max return `b` where either is NaN. mask_bits has bit i set for lane i. */
#if defined(__x86_64__) && LANES == 8
#define vec_sqrt(a) ((Vec)_mm512_sqrt_pd(a))
#define vec_min(a, b) ((Vec)_mm512_min_pd(a, b))
#define vec_max(a, b) ((Vec)_mm512_max_pd(a, b))
#define mask_bits(mask) ((unsigned)_mm512_movepi64_mask((__m512i)(mask)))
#elif defined(__x86_64__) && LANES == 4
#define vec_sqrt(a) ((Vec)_mm256_sqrt_pd(a))
#define vec_min(a, b) ((Vec)_mm256_min_pd(a, b))
#define vec_max(a, b) ((Vec)_mm256_max_pd(a, b))
#define mask_bits(mask) ((unsigned)_mm256_movemask_pd((__m256d)(mask)))
#elif defined(__x86_64__)
#define vec_sqrt(a) ((Vec)_mm_sqrt_pd(a))
#define vec_min(a, b) ((Vec)_mm_min_pd(a, b))
#define vec_max(a, b) ((Vec)_mm_max_pd(a, b))
#define mask_bits(mask) ((unsigned)_mm_movemask_pd((__m128d)(mask)))
#else
INLINE Vec vec_sqrt(Vec a) {
    return (Vec){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])};
}

INLINE Vec vec_min(Vec a, Vec b) {
    return vec_select(a < b, a, b);
}

INLINE Vec vec_max(Vec a, Vec b) {
    return vec_select(a > b, a, b);
}

INLINE unsigned mask_bits(Mask mask) {
    return (unsigned)((mask[0] & 1) | (mask[1] & 2));
}
#endif

INLINE bool mask_any(Mask mask) {
    return mask_bits(mask) != 0;
}

INLINE int mask_count(Mask mask) {
    return __builtin_popcount(mask_bits(mask));
}

INLINE Mask vec_is_finite(Vec a) {
    return vec_abs(a) < __builtin_inf();
}

#if LANES == 8
#define LANES_FROM(i) (i), (i) + 1, (i) + 2, (i) + 3, (i) + 4, (i) + 5, (i) + 6, (i) + 7
#elif LANES == 4
#define LANES_FROM(i) (i), (i) + 1, (i) + 2, (i) + 3
#else
#define LANES_FROM(i) (i), (i) + 1
#endif

/* LANES consecutive lanes of `a` followed by `b`, starting at the constant `first`. */
#ifdef __clang__
#define vec_window(a, b, first) __builtin_shufflevector(a, b, LANES_FROM(first))
#else
#define vec_window(a, b, first) __builtin_shuffle(a, b, (Mask){LANES_FROM(first)})
#endif

/* 0, 1, 2 and so on. */
INLINE Vec vec_lane_numbers(void) {
    return (Vec){LANES_FROM(0)};
}

#endif
