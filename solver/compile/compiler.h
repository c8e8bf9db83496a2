/* The system's C compiler, which makes a shared object of a text. */
#ifndef LWFR_SOLVER_COMPILE_COMPILER_H
#define LWFR_SOLVER_COMPILE_COMPILER_H

#include <limits.h>

#include "solver/compile/compile.h"
#include "solver/compile/files.h"

typedef struct {
    char path[PATH_MAX];
    /* Changes when the compiler does, and is the same on machines that installed the same one. */
    char identity[PATH_MAX + 64];
} LwfrCompiler;

/* $LWFR_CC, or else the first of cc, gcc and clang on the PATH. The error says what to install. */
LwfrStatus lwfr_compiler_find(LwfrCompiler *compiler, LwfrError *error);

/* All arguments of the compiler, apart by spaces. */
typedef struct {
    char text[512];
} LwfrFlags;

LwfrFlags lwfr_compiler_flags(LwfrSimd simd);

LwfrStatus lwfr_compiler_run(const LwfrCompiler *compiler, const char *text, LwfrSimd simd,
                             const LwfrCompileSettings *settings, LwfrBytes *object,
                             LwfrError *error);

/* One turn of a loop that waits for a compiler, which starts with `*turns` at 0. It fails once the
 * run is stopped or the compiler's time is up. Time in which we were suspended does not count. */
LwfrStatus lwfr_compiler_await(const LwfrCompileSettings *settings, int64_t *turns,
                               LwfrError *error);

#endif
