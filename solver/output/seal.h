/* A last line that proves a file whole, so that no library is ever given damaged bytes to parse:
 *
 *   \nlwfr format 0001 checksum 0123456789abcdef\n
 *
 * Every version keeps the line's length and its first three words, and so can tell a newer file
 * from a damaged one. */
#ifndef LWFR_SOLVER_OUTPUT_SEAL_H
#define LWFR_SOLVER_OUTPUT_SEAL_H

#include <stdint.h>

#include "solver/output/folder.h"

/* Continues `sum` over more bytes. Only the last piece may be other than a multiple of 8 long. It
 * is a guard against accidents, and any change within one such word of 8 bytes alters it. */
uint64_t lwfr_checksum(uint64_t sum, const void *bytes, size_t size);

/* Ends a staged file. */
LwfrStatus lwfr_seal_write(LwfrFile *file, int format, LwfrError *error);

typedef enum {
    LWFR_SEAL_GOOD,
    LWFR_SEAL_UNREADABLE, /* errno has the cause */
    LWFR_SEAL_MISSING,
    LWFR_SEAL_NEWER,
    LWFR_SEAL_BROKEN,
} LwfrSeal;

LwfrSeal lwfr_seal_check(int descriptor, int format);

#endif
