/* From a text in C to code in this process, by way of the system's compiler and a cache on the
 * disk. Nothing here knows what the text is about.
 *
 *   module.c     the order of it all                  cache.h      the objects that are kept
 *   compiler.h   finding the compiler, and its flags  workspace.h  the folder that it works in
 *   process.h    running it under caps                loader.h     mapping an object
 *   embedded.h   the headers that travel inside the program */
#ifndef LWFR_SOLVER_COMPILE_COMPILE_H
#define LWFR_SOLVER_COMPILE_COMPILE_H

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>

#include "solver/simd.h"

/* Who is told of a module that is not in the cache. Any of the functions may be NULL. */
typedef struct {
    void *context;
    /* `compiler` is the path of the one that compiles, be it for another process. */
    void (*began)(void *context, const char *compiler, LwfrSimd simd);
    /* Many times a second in between. */
    void (*waiting)(void *context);
    void (*ended)(void *context, bool succeeded, double seconds);
    /* Of a cache or a compiler that cannot be used, where that costs only time. */
    void (*warning)(void *context, const char *message);
} LwfrCompileObserver;

/* Zero stands for the default. The pointers must last for as long as modules are loaded. */
typedef struct {
    int64_t cache_bytes; /* of $LWFR_CACHE, or else of lwfr in the user's cache */
    int seconds;         /* that the compiler may take */
    bool any_compiler;   /* an entry by another compiler is as good as one by this machine's */
    const volatile sig_atomic_t *stop; /* once it is set, compiling fails at once */
    LwfrCompileObserver observer;
} LwfrCompileSettings;

/* For the whole process. */
void lwfr_compile_configure(const LwfrCompileSettings *given);

typedef struct LwfrModule LwfrModule;

/* `text` is a whole translation unit, which may include any header under solver/, and call libc and
 * libm. It is compiled for `simd` or taken from the cache, and loaded.
 *
 * All ranks call this together, and get the same status. Only rank 0 needs the text, a compiler or
 * the cache. */
LwfrStatus lwfr_module_load(const char *text, LwfrSimd simd, LwfrModule **module, LwfrError *error);

/* Turns the `error` of a load into a warning that ends with `instead`, unless the load was stopped.
 * All ranks call this together, and get the same status. */
LwfrStatus lwfr_module_forgo(const char *instead, LwfrError *error);

/* Only sees to it that the cache holds the module, so this processor need not have `simd`. */
LwfrStatus lwfr_module_precompile(const char *text, LwfrSimd simd, LwfrError *error);

/* NULL if there is none of that name. */
const void *lwfr_module_symbol(const LwfrModule *module, const char *name);

/* Accepts NULL. */
void lwfr_module_close(LwfrModule *module);

#endif
