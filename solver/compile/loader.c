#include "solver/compile/loader.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

struct LwfrModule {
    void *handle;
    /* It stays open: dlopen knows an object by its path, and would take the next module with this
     * number for the same one. */
    int file;
};

/* Takes over `file`, which has no name, and is negative if it could not be made. */
static LwfrStatus map_from(int file, LwfrBytes object, LwfrModule *module, LwfrError *error) {
    bool written = file >= 0 && lwfr_bytes_write(file, object.data, object.size);
    if (written) {
        char path[32];
        snprintf(path, sizeof path, "/proc/self/fd/%d", file);
        *module = (LwfrModule){dlopen(path, RTLD_NOW | RTLD_LOCAL), file};
        if (module->handle != NULL) {
            return LWFR_OK;
        }
    }
    lwfr_fail(error, LWFR_COMPILER, "cannot load the compiled kernel: %.400s",
              written ? dlerror() : strerror(errno));
    if (file >= 0) {
        close(file);
    }
    return LWFR_COMPILER;
}

LwfrStatus lwfr_module_map(LwfrBytes object, LwfrModule **module, LwfrError *error) {
    *module = malloc(sizeof **module);
    if (*module == NULL) {
        return lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory to load the kernel");
    }
    LwfrStatus status = map_from(memfd_create("lwfr-kernel", MFD_CLOEXEC), object, *module, error);
    /* A security policy may forbid running what is only in memory. */
    for (int i = 0; status != LWFR_OK && lwfr_temporary_folder(i) != NULL; i++) {
        int file = open(lwfr_temporary_folder(i), O_TMPFILE | O_RDWR | O_EXCL | O_CLOEXEC, S_IRWXU);
        status = map_from(file, object, *module, &(LwfrError){0});
    }
    if (status != LWFR_OK) {
        free(*module);
        *module = NULL;
    }
    return status;
}

const void *lwfr_module_symbol(const LwfrModule *module, const char *name) {
    return dlsym(module->handle, name);
}

void lwfr_module_close(LwfrModule *module) {
    if (module != NULL) {
        dlclose(module->handle);
        close(module->file);
        free(module);
    }
}
