/* Numbers of bytes, as people write them. */
#ifndef LWFR_API_SIZE_H
#define LWFR_API_SIZE_H

#include <stdbool.h>
#include <stdint.h>

#define LWFR_SIZE_EXPECTED "a number of bytes, such as 1000000, 500M or 1.5G (powers of 1024)"

/* False unless it is positive. K, M, G and T may be in either case, and followed by B or iB. */
bool lwfr_size_parse(const char *text, int64_t *bytes);

typedef struct {
    char text[32];
} LwfrSizeText;

/* Such as "1.5 GiB". */
LwfrSizeText lwfr_size_format(double bytes);

#endif
