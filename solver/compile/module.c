/* An object comes from the first of these that has one:
 *
 * 1. The cache's entry by this machine's compiler.
 * 2. That compiler. Of the processes that want the same entry, one compiles and the rest wait.
 * 3. An entry by any compiler, which serves a machine that has none, or one that does not work.
 *
 * A cache that cannot be written is still read, and new entries then go to a spare one among the
 * temporary files. A run needs neither. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "solver/compile/cache.h"
#include "solver/compile/compiler.h"
#include "solver/compile/loader.h"
#include "solver/parallel/ranks.h"

enum { DEFAULT_CACHE_BYTES = 256 << 20, DEFAULT_SECONDS = 600 };

typedef struct {
    const char *text;
    LwfrSimd simd;
    LwfrCompiler compiler;
    LwfrCacheKey key;
    char path[PATH_MAX]; /* of the cache */
    int cache, spare;    /* or -1 */
    LwfrError trouble;   /* why the cache does not take the entry */
    LwfrBytes object;
    LwfrModule **module; /* NULL if the object is not to be loaded */
} Request;

static LwfrCompileSettings settings = {.cache_bytes = DEFAULT_CACHE_BYTES,
                                       .seconds = DEFAULT_SECONDS};

void lwfr_compile_configure(const LwfrCompileSettings *given) {
    settings = *given;
    settings.cache_bytes = given->cache_bytes > 0 ? given->cache_bytes : DEFAULT_CACHE_BYTES;
    settings.seconds = given->seconds > 0 ? given->seconds : DEFAULT_SECONDS;
}

static bool is_absolute(const char *path) {
    return path != NULL && path[0] == '/';
}

static bool is_stopped(void) {
    return settings.stop != NULL && *settings.stop;
}

static LwfrStatus locate_cache(char *path, LwfrError *error) {
    const char *chosen = getenv("LWFR_CACHE");
    if (chosen != NULL && chosen[0] != '\0') {
        snprintf(path, PATH_MAX, "%s", chosen);
    } else if (is_absolute(getenv("XDG_CACHE_HOME"))) {
        snprintf(path, PATH_MAX, "%s/lwfr", getenv("XDG_CACHE_HOME"));
    } else if (is_absolute(getenv("HOME"))) {
        snprintf(path, PATH_MAX, "%s/.cache/lwfr", getenv("HOME"));
    } else {
        return lwfr_fail(error, LWFR_STORAGE, "cannot keep kernels, since HOME is not set");
    }
    return LWFR_OK;
}

static void note_unwritable(Request *request) {
    lwfr_fail(&request->trouble, LWFR_STORAGE, "cannot keep kernels in %.300s: %s", request->path,
              strerror(errno));
}

static void open_caches(Request *request) {
    request->cache = request->spare = -1;
    if (locate_cache(request->path, &request->trouble) == LWFR_OK &&
        lwfr_cache_open(request->path, &request->cache, &request->trouble) == LWFR_OK) {
        if (faccessat(request->cache, ".", W_OK, 0) == 0) {
            return;
        }
        note_unwritable(request);
    }
    /* The spare one is of no use to those for whom a module is compiled ahead. */
    if (request->module != NULL) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/lwfr-cache-%u", lwfr_temporary_folder(0), geteuid());
        lwfr_cache_open(path, &request->spare, &(LwfrError){0});
    }
}

static LwfrStatus map(Request *request, LwfrError *error) {
    LwfrStatus status = request->module == NULL
                            ? LWFR_OK
                            : lwfr_module_map(request->object, request->module, error);
    if (status != LWFR_OK) {
        free(request->object.data);
        request->object = (LwfrBytes){0};
    }
    return status;
}

/* An entry that does not load, as one made for a newer C library, is as good as none. */
static bool take_from(int cache, const LwfrCacheKey *key, Request *request) {
    return cache >= 0 && lwfr_cache_read(cache, key, &request->object) &&
           map(request, &(LwfrError){0}) == LWFR_OK;
}

static bool take_entry(Request *request, bool any_compiler) {
    LwfrCacheKey key = request->key;
    if (any_compiler) {
        key.compiler[0] = '\0';
    }
    return take_from(request->cache, &key, request) || take_from(request->spare, &key, request);
}

static LwfrStatus tell_trouble(const Request *request, LwfrError *error) {
    return lwfr_fail(error, LWFR_STORAGE, "%.400s; mend that, or name another folder in LWFR_CACHE",
                     request->trouble.message);
}

static LwfrStatus compile_into(int cache, Request *request, LwfrError *error) {
    LwfrStatus status = lwfr_compiler_run(&request->compiler, request->text, request->simd,
                                          &settings, &request->object, error);
    if (status == LWFR_OK) {
        status = map(request, error);
    }
    if (status != LWFR_OK) {
        return status;
    }
    if (cache >= 0 &&
        !lwfr_cache_write(cache, &request->key, request->object, settings.cache_bytes) &&
        request->trouble.status == LWFR_OK) {
        note_unwritable(request);
    }
    if (request->trouble.status == LWFR_OK) {
        return LWFR_OK;
    }
    LwfrStatus trouble = tell_trouble(request, error);
    if (request->module == NULL) {
        return trouble;
    }
    if (settings.observer.warning != NULL) {
        settings.observer.warning(settings.observer.context, error->message);
    }
    return LWFR_OK;
}

/* A holder of the lock that takes longer than a compiler may is suspended, and is not waited for.
 */
static LwfrStatus compile_once(Request *request, LwfrError *error) {
    int cache = request->spare >= 0 ? request->spare : request->cache;
    int lock = -1;
    for (int64_t turns = 0; cache >= 0 && !lwfr_cache_try_lock(cache, &request->key, &lock);) {
        LwfrStatus waited = lwfr_compiler_await(&settings, &turns, error);
        if (waited != LWFR_OK && is_stopped()) {
            return waited;
        }
        if (waited != LWFR_OK) {
            break;
        }
    }
    LwfrStatus status = take_entry(request, false) ? LWFR_OK : compile_into(cache, request, error);
    lwfr_cache_unlock(cache, &request->key, lock);
    return status;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static LwfrStatus compile_observed(Request *request, LwfrError *error) {
    const LwfrCompileObserver *observer = &settings.observer;
    double began = now();
    if (observer->began != NULL) {
        observer->began(observer->context, request->compiler.path, request->simd);
    }
    LwfrStatus status = compile_once(request, error);
    if (observer->ended != NULL) {
        observer->ended(observer->context, status == LWFR_OK, now() - began);
    }
    return status;
}

static LwfrStatus obtain(Request *request, LwfrError *error) {
    LwfrStatus status = lwfr_compiler_find(&request->compiler, error);
    request->key = lwfr_cache_key(request->text, lwfr_compiler_flags(request->simd).text,
                                  status == LWFR_OK ? request->compiler.identity : NULL);
    open_caches(request);
    if (status == LWFR_OK && !take_entry(request, false) &&
        !(settings.any_compiler && take_entry(request, true))) {
        bool is_pointless = request->module == NULL && request->trouble.status != LWFR_OK;
        status = is_pointless ? tell_trouble(request, error) : compile_observed(request, error);
    }
    if (status == LWFR_COMPILER && !is_stopped() && take_entry(request, true)) {
        status = LWFR_OK;
    }
    if (request->cache >= 0) {
        close(request->cache);
    }
    if (request->spare >= 0) {
        close(request->spare);
    }
    return status;
}

/* All ranks run the same bytes, whatever compilers and caches their machines have. */
static LwfrStatus share(Request *request, LwfrError *error) {
    LwfrBytes *object = &request->object;
    bool leads = lwfr_ranks_is_leader();
    LwfrStatus status = LWFR_OK;
    lwfr_ranks.broadcast(&object->size, sizeof object->size);
    if (!leads && (object->data = malloc(object->size)) == NULL) {
        status = lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to load the kernel");
    }
    status = lwfr_ranks_agree(status, error);
    if (status != LWFR_OK) {
        return status;
    }
    lwfr_ranks.broadcast(object->data, object->size);
    return lwfr_ranks_agree(leads ? LWFR_OK : map(request, error), error);
}

LwfrStatus lwfr_module_load(const char *text, LwfrSimd simd, LwfrModule **module,
                            LwfrError *error) {
    Request request = {.text = text, .simd = simd, .module = module};
    *module = NULL;
    LwfrStatus status =
        lwfr_ranks_agree(lwfr_ranks_is_leader() ? obtain(&request, error) : LWFR_OK, error);
    if (status == LWFR_OK) {
        status = share(&request, error);
    }
    if (status != LWFR_OK) {
        lwfr_module_close(*module);
        *module = NULL;
    }
    free(request.object.data);
    return status;
}

LwfrStatus lwfr_module_forgo(const char *instead, LwfrError *error) {
    LwfrStatus status = lwfr_ranks_agree(is_stopped() ? error->status : LWFR_OK, error);
    if (status == LWFR_OK && settings.observer.warning != NULL) {
        char message[2 * LWFR_MESSAGE_SIZE];
        snprintf(message, sizeof message, "%s; meanwhile %s", error->message, instead);
        settings.observer.warning(settings.observer.context, message);
    }
    return status;
}

LwfrStatus lwfr_module_precompile(const char *text, LwfrSimd simd, LwfrError *error) {
    Request request = {.text = text, .simd = simd};
    LwfrStatus status = obtain(&request, error);
    free(request.object.data);
    return status;
}
