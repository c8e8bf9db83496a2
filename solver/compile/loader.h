/* Maps a shared object from its bytes. What runs is then a copy of the very bytes that were
 * checked, whatever becomes of the cache, and whether or not that is on a noexec mount. */
#ifndef LWFR_SOLVER_COMPILE_LOADER_H
#define LWFR_SOLVER_COMPILE_LOADER_H

#include "solver/compile/compile.h"
#include "solver/compile/files.h"

LwfrStatus lwfr_module_map(LwfrBytes object, LwfrModule **module, LwfrError *error);

#endif
