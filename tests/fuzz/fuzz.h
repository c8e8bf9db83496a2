/* What the fuzz targets share. */
#ifndef LWFR_TESTS_FUZZ_FUZZ_H
#define LWFR_TESTS_FUZZ_FUZZ_H

/* A target's findings are its failed assertions. */
#undef NDEBUG
#include <assert.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
