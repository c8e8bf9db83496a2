#include "solver/output/decimal.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DIGITS = 17, EXACT_POWERS = 27 };

/* The powers of ten that a 64-bit significand holds exactly. */
static const long double powers[EXACT_POWERS + 1] = {
    1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
    1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L,
    1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};

/* size * 10^power, rounded at most twice. */
static long double scale(double size, int power) {
    if (power > EXACT_POWERS) {
        return size * powers[EXACT_POWERS] * powers[power - EXACT_POWERS];
    }
    return power >= 0 ? size * powers[power] : size / powers[-power];
}

/* The 17 leading digits, and the power of ten of the first. False where it cannot be sure. */
static bool split(double size, int64_t *digits, int *exponent) {
    if (LDBL_MANT_DIG < 64 || !(size > 1e-36 && size < 1e40)) {
        return false;
    }
    *exponent = (int)floor(ilogb(size) * (M_LN2 / M_LN10));
    long double scaled = scale(size, DIGITS - 1 - *exponent);
    if (scaled >= powers[DIGITS]) {
        scaled = scale(size, DIGITS - 1 - ++*exponent);
    }
    *digits = llrintl(scaled);
    /* Two roundings move `scaled` by under 0.011, which matters only beside a tie. */
    return fabsl(scaled - *digits) < 0.485L && *digits < powers[DIGITS];
}

/* Writes the digits with a point after the first `whole`, and without trailing zeros behind it. */
static char *put_digits(int64_t value, int whole, char *text) {
    char digits[DIGITS];
    for (int i = DIGITS - 1; i >= 0; i--, value /= 10) {
        digits[i] = (char)('0' + value % 10);
    }
    int count = DIGITS;
    while (count > whole && digits[count - 1] == '0') {
        count--;
    }
    text = mempcpy(text, digits, whole);
    if (whole > 0 && count > whole) {
        *text++ = '.';
    }
    return mempcpy(text, digits + whole, count - whole);
}

char *lwfr_decimal_format(double value, char *text) {
    int64_t digits = 0;
    int exponent = 0;
    if (value != 0 && !split(fabs(value), &digits, &exponent)) {
        return text + snprintf(text, LWFR_DECIMAL_SIZE, "%.17g", value);
    }
    if (signbit(value)) {
        *text++ = '-';
    }
    if (exponent >= 0 && exponent < DIGITS) {
        return put_digits(digits, exponent + 1, text);
    }
    if (exponent >= -4 && exponent < 0) {
        return put_digits(digits, 0, mempcpy(text, "0.000", 1 - exponent));
    }
    text = put_digits(digits, 1, text);
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    *text++ = (char)('0' + abs(exponent) / 10);
    *text++ = (char)('0' + abs(exponent) % 10);
    return text;
}
