#include "solver/simd.h"

#include <stdlib.h>
#include <strings.h>

const char *lwfr_simd_name(LwfrSimd simd) {
    static const char *const names[LWFR_SIMD_COUNT] = {"baseline", "avx2", "avx512"};
    return names[simd];
}

LwfrSimd lwfr_simd_widest(void) {
#ifdef __x86_64__
    /* By feature, because a compiler does not know processors newer than itself. */
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
            return LWFR_SIMD_AVX512;
        }
        return LWFR_SIMD_AVX2;
    }
#endif
    return LWFR_SIMD_BASELINE;
}

LwfrStatus lwfr_simd_choose(LwfrSimd *simd, LwfrError *error) {
    const char *wanted = getenv("LWFR_SIMD");
    *simd = lwfr_simd_widest();
    if (wanted == NULL || wanted[0] == '\0') {
        return LWFR_OK;
    }
    for (LwfrSimd named = 0; named < LWFR_SIMD_COUNT; named++) {
        if (strcasecmp(wanted, lwfr_simd_name(named)) != 0) {
            continue;
        }
        if (named > *simd) {
            return lwfr_fail(error, LWFR_INVALID_INPUT,
                             "LWFR_SIMD is %s, but the widest this processor has is %s", wanted,
                             lwfr_simd_name(*simd));
        }
        *simd = named;
        return LWFR_OK;
    }
    return lwfr_fail(error, LWFR_INVALID_INPUT,
                     "LWFR_SIMD is \"%.40s\"; it must be avx512, avx2 or baseline", wanted);
}
