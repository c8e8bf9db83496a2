/* The vector instruction sets that code is compiled for, and the choice among them. */
#ifndef LWFR_SOLVER_SIMD_H
#define LWFR_SOLVER_SIMD_H

#include "solver/status.h"

/* Narrowest first. Only the baseline exists on processors other than x86-64. */
typedef enum { LWFR_SIMD_BASELINE, LWFR_SIMD_AVX2, LWFR_SIMD_AVX512, LWFR_SIMD_COUNT } LwfrSimd;

/* The doubles in the widest vector, and the alignment in bytes that suits every width. */
enum { LWFR_MAX_LANES = 8, LWFR_VECTOR_ALIGNMENT = 64 };

/* The widest set that this processor has. */
LwfrSimd lwfr_simd_widest(void);

/* The widest set, or the narrower one that the variable LWFR_SIMD names. */
LwfrStatus lwfr_simd_choose(LwfrSimd *simd, LwfrError *error);

/* "baseline", "avx2" or "avx512". */
const char *lwfr_simd_name(LwfrSimd simd);

static inline int lwfr_simd_lanes(LwfrSimd simd) {
    return 2 << simd;
}

#endif
