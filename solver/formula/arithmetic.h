/* The operations of formulas that take only a few instructions. The interpreter and generated code
 * share them, and so agree to the bit. */
#ifndef LWFR_SOLVER_FORMULA_ARITHMETIC_H
#define LWFR_SOLVER_FORMULA_ARITHMETIC_H

#include "solver/formula/operation.h"
#include "solver/vector.h"

INLINE Vec zero_where(Mask mask, Vec a) {
    return (Vec)(~mask & (Mask)a);
}

INLINE Vec one_where(Mask mask) {
    return (Vec)(mask & (Mask)vec_all(1));
}

INLINE Mask is_nan(Vec a) {
    return a != a; /* NOLINT(misc-redundant-expression) */
}

/* A product that the compiler cannot fuse with a sum. Fused, x*x - y*y would not be zero at x = y,
 * and the widths would disagree on which side of a jump a point lies. */
INLINE Vec rounded_product(Vec a, Vec b) {
    Vec product = a * b;
#ifdef __x86_64__
    __asm__("" : "+v"(product));
#else
    __asm__("" : "+m"(product));
#endif
    return product;
}

INLINE Vec formula_chain(Vec a, Vec b) {
    return zero_where((a == 0) | (b == 0), (a * b));
}

INLINE Vec formula_sign(Vec a) {
    return vec_select(a > 0, vec_all(1), vec_select(a < 0, vec_all(-1), a));
}

INLINE Vec formula_min(Vec a, Vec b) {
    return vec_select(is_nan(b), a, vec_min(a, b));
}

INLINE Vec formula_max(Vec a, Vec b) {
    return vec_select(is_nan(b), a, vec_max(a, b));
}

/* Whether a power is cheaper as products and a root. */
INLINE bool is_expandable(double exponent) {
    return __builtin_fabs(exponent) <= LWFR_MAX_EXPANDED_POWER &&
           2 * exponent == (int)(2 * exponent);
}

INLINE Vec expanded_power(Vec a, double exponent) {
    int halves = (int)(2 * __builtin_fabs(exponent));
    Vec power = halves % 2 ? vec_sqrt(a) : vec_all(1);
    for (int bits = halves / 2; bits > 0; bits /= 2) {
        power = bits % 2 ? rounded_product(power, a) : power;
        a = a * a;
    }
    return exponent < 0 ? 1 / power : power;
}

#endif
