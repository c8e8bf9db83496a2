#include "solver/parallel/memory.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "solver/parallel/team.h"
#include "solver/simd.h"

enum { HUGE_PAGE = 2 << 20 };

_Static_assert(LWFR_APART % LWFR_VECTOR_ALIGNMENT == 0, "vectors must be aligned");

LwfrStatus lwfr_memory_allocate(size_t bytes, void **memory, LwfrError *error) {
    size_t alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : LWFR_APART;
    if (posix_memalign(memory, alignment, bytes) != 0) {
        *memory = NULL;
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY,
                         "could not allocate %.0f MB; use fewer cells or a lower degree",
                         (double)bytes / 1e6);
    }
#ifdef MADV_HUGEPAGE
    if (alignment == HUGE_PAGE) {
        /* A sweep crosses a small page in less time than it takes to look one up. Only a hint. */
        (void)madvise(*memory, bytes, MADV_HUGEPAGE);
    }
#endif
    return LWFR_OK;
}
