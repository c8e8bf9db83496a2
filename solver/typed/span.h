/* The range of a quantity over a sample. */
#ifndef LWFR_SOLVER_TYPED_SPAN_H
#define LWFR_SOLVER_TYPED_SPAN_H

#include <math.h>

typedef struct {
    double least, greatest;
} LwfrSpan;

#define LWFR_EMPTY_SPAN ((LwfrSpan){INFINITY, -INFINITY})

/* A value that is not finite is left out. */
static inline void lwfr_span_widen(LwfrSpan *span, double value) {
    if (isfinite(value)) {
        *span = (LwfrSpan){fmin(span->least, value), fmax(span->greatest, value)};
    }
}

/* These two are 0 for an empty span. */
static inline double lwfr_span_magnitude(LwfrSpan span) {
    return fmax(0, fmax(span.greatest, -span.least));
}

static inline double lwfr_span_radius(LwfrSpan span) {
    return fmax(0, span.greatest / 2 - span.least / 2);
}

/* Keeps five bits of a scale, so that the last bit of a library's function does not change it. */
static inline double lwfr_scale_round(double scale) {
    int exponent = 0;
    /* The threshold is off the midpoint, where round numbers lie. */
    double rounded = floor(32 * frexp(scale, &exponent) + 0.4567);
    return fmin(ldexp(rounded, exponent - 5), 0x1p1023);
}

#endif
