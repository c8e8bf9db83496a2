/* Memory for arrays of vectors. */
#ifndef LWFR_SOLVER_PARALLEL_MEMORY_H
#define LWFR_SOLVER_PARALLEL_MEMORY_H

#include <stddef.h>

#include "solver/status.h"

/* Aligned for any vector, and not initialised. Release it with free. */
LwfrStatus lwfr_memory_allocate(size_t bytes, void **memory, LwfrError *error);

#endif
