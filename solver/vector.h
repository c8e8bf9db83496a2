/* Vectors of LANES doubles. The build defines LANES, and SIMD as the instruction set's name, for
 * the files that it compiles once per width.
 *
 * The arithmetic here treats lanes alike and apart, so a lane's result never depends on its
 * position or on its companions. */
#ifndef LWFR_SOLVER_VECTOR_H
#define LWFR_SOLVER_VECTOR_H

#include <stdbool.h>
#include <stdint.h>

/* gcc takes half a second to read this, so there its builtins are used instead. */
#if defined(__x86_64__) && defined(__clang__)
#include <immintrin.h>
#endif

#ifdef QUICK_TO_COMPILE
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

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
#if defined(__x86_64__) && defined(__clang__)
#if LANES == 8
#define INTRINSIC(name) _mm512_##name##_pd
#define mask_bits(mask) ((unsigned)_mm512_movepi64_mask((__m512i)(mask)))
#elif LANES == 4
#define INTRINSIC(name) _mm256_##name##_pd
#define mask_bits(mask) ((unsigned)_mm256_movemask_pd((__m256d)(mask)))
#else
#define INTRINSIC(name) _mm_##name##_pd
#define mask_bits(mask) ((unsigned)_mm_movemask_pd((__m128d)(mask)))
#endif
#define vec_sqrt(a) ((Vec)INTRINSIC(sqrt)(a))
#define vec_min(a, b) ((Vec)INTRINSIC(min)(a, b))
#define vec_max(a, b) ((Vec)INTRINSIC(max)(a, b))
#elif defined(__x86_64__) && LANES == 8
/* Into all lanes, with the current rounding. */
#define ALL_LANES (Vec){0}, 0xff, 4
#define vec_sqrt(a) __builtin_ia32_sqrtpd512_mask(a, ALL_LANES)
#define vec_min(a, b) __builtin_ia32_minpd512_mask(a, b, ALL_LANES)
#define vec_max(a, b) __builtin_ia32_maxpd512_mask(a, b, ALL_LANES)
#define mask_bits(mask)                                                                            \
    ((unsigned)__builtin_ia32_cvtq2mask512((long long __attribute__((vector_size(64))))(mask)))
#elif defined(__x86_64__) && LANES == 4
#define vec_sqrt(a) __builtin_ia32_sqrtpd256(a)
#define vec_min(a, b) __builtin_ia32_minpd256(a, b)
#define vec_max(a, b) __builtin_ia32_maxpd256(a, b)
#define mask_bits(mask) ((unsigned)__builtin_ia32_movmskpd256((Vec)(mask)))
#elif defined(__x86_64__)
#define vec_sqrt(a) __builtin_ia32_sqrtpd(a)
#define vec_min(a, b) __builtin_ia32_minpd(a, b)
#define vec_max(a, b) __builtin_ia32_maxpd(a, b)
#define mask_bits(mask) ((unsigned)__builtin_ia32_movmskpd((Vec)(mask)))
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
