#include "solver/compile/compiler.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "solver/compile/embedded.h"
#include "solver/compile/process.h"
#include "solver/compile/workspace.h"
#include "solver/try.h"

#define OBJECT_FILE "kernel.so"
#define OUTPUT_FILE "output.txt"
#define DEFAULT_PATH "/usr/local/bin:/usr/bin:/bin"
#define WHAT_TO_INSTALL                                                                            \
    "install gcc or clang with the C library's headers (Debian: apt install gcc libc6-dev; "       \
    "Fedora: dnf install gcc)"

/* Results rely on NaN and infinity behaving, so never add -ffast-math. Nor -march=native, since the
 * object may be for another machine. */
#define FLAGS                                                                                      \
    "-std=gnu11 -D_GNU_SOURCE -I. -O2 -fno-math-errno -ffp-contract=fast -fPIC -shared -pipe "     \
    "-Werror=implicit-function-declaration -Wl,-Bsymbolic"

/* As tests/tests.mk has them for the kernels that are built in. */
#define SANITIZER_FLAGS                                                                            \
    "-g1 -fsanitize=address,undefined -fno-sanitize-recover=all "                                  \
    "-fno-sanitize=null,alignment,pointer-overflow,object-size "                                   \
    "-fno-sanitize-address-use-after-scope"

enum { MEMORY_GIBIBYTES = 4, TURNS_PER_SECOND = 50, MAX_ARGUMENTS = 48 };

static bool identify(LwfrCompiler *compiler) {
    struct stat status;
    char real[PATH_MAX];
    if (stat(compiler->path, &status) != 0 || !S_ISREG(status.st_mode) ||
        access(compiler->path, X_OK) != 0 || realpath(compiler->path, real) == NULL) {
        return false;
    }
    snprintf(compiler->identity, sizeof compiler->identity, "%s %lld %lld", real,
             (long long)status.st_size, (long long)status.st_mtime);
    return true;
}

/* Folders that are not absolute are passed over, since anybody may have written the current one. */
static bool search(const char *name, LwfrCompiler *compiler) {
    const char *rest = getenv("PATH");
    rest = rest != NULL ? rest : DEFAULT_PATH;
    while (*rest != '\0') {
        int length = (int)strcspn(rest, ":");
        snprintf(compiler->path, sizeof compiler->path, "%.*s/%s", length, rest, name);
        if (rest[0] == '/' && identify(compiler)) {
            return true;
        }
        rest += length + (rest[length] == ':');
    }
    return false;
}

static LwfrStatus find_chosen(const char *name, LwfrCompiler *compiler, LwfrError *error) {
    snprintf(compiler->path, sizeof compiler->path, "%s", name);
    if (strchr(name, '/') == NULL ? search(name, compiler) : name[0] == '/' && identify(compiler)) {
        return LWFR_OK;
    }
    return lwfr_fail(error, LWFR_COMPILER,
                     "LWFR_CC is \"%.200s\"; it must be the name of a C compiler on the PATH, or "
                     "its absolute path, without arguments",
                     name);
}

LwfrStatus lwfr_compiler_find(LwfrCompiler *compiler, LwfrError *error) {
    const char *chosen = getenv("LWFR_CC");
    if (chosen != NULL && chosen[0] != '\0') {
        return find_chosen(chosen, compiler, error);
    }
    if (search("cc", compiler) || search("gcc", compiler) || search("clang", compiler)) {
        return LWFR_OK;
    }
    return lwfr_fail(error, LWFR_COMPILER,
                     "this job's kernel has to be compiled, but there is no cc, gcc or clang on "
                     "the PATH; " WHAT_TO_INSTALL ", or name a compiler in LWFR_CC");
}

LwfrFlags lwfr_compiler_flags(LwfrSimd simd) {
    const char *sanitizers = "";
#ifdef __SANITIZE_ADDRESS__
    /* Only on request, because it takes several times as long to compile. */
    sanitizers = getenv("LWFR_SANITIZE_KERNELS") != NULL ? SANITIZER_FLAGS : "";
#endif
    LwfrFlags flags;
    snprintf(flags.text, sizeof flags.text,
             FLAGS " %s %s " LWFR_WORKSPACE_SOURCE " -o " OBJECT_FILE " -lm",
             lwfr_embedded_simd_flags[simd], sanitizers);
    return flags;
}

LwfrStatus lwfr_compiler_await(const LwfrCompileSettings *settings, int64_t *turns,
                               LwfrError *error) {
    if (settings->stop != NULL && *settings->stop) {
        return lwfr_fail(error, LWFR_COMPILER, "stopped while the kernel was being compiled");
    }
    if (++*turns > (int64_t)settings->seconds * TURNS_PER_SECOND) {
        return lwfr_fail(error, LWFR_COMPILER,
                         "compiling the kernel took more than %d s; use fewer variables or a "
                         "lower degree, or allow more in LWFR_COMPILE_SECONDS",
                         settings->seconds);
    }
    if (settings->observer.waiting != NULL) {
        settings->observer.waiting(settings->observer.context);
    }
    nanosleep(&(struct timespec){.tv_nsec = 1000000000 / TURNS_PER_SECOND}, NULL);
    return LWFR_OK;
}

/* "NAME=value" as this process has it, or else `otherwise`. */
static char *inherit(const char *name, char *otherwise) {
    char *value = getenv(name);
    return value != NULL ? value - strlen(name) - 1 : otherwise;
}

static bool start(const LwfrCompiler *compiler, LwfrSimd simd, int folder, LwfrProcess *process) {
    LwfrFlags flags = lwfr_compiler_flags(simd);
    char *arguments[MAX_ARGUMENTS] = {(char *)compiler->path};
    char *rest = NULL;
    for (int i = 1; i < MAX_ARGUMENTS - 1; i++) {
        arguments[i] = strtok_r(i == 1 ? flags.text : NULL, " ", &rest);
    }
    /* Variables such as CPATH would shape the code without being part of its key. */
    char *environment[] = {
        "LC_ALL=C",
        "TMPDIR=.",
        inherit("PATH", "PATH=" DEFAULT_PATH),
        inherit("LD_LIBRARY_PATH", NULL),
        NULL,
    };
    LwfrProcessSpec spec = {arguments, environment, folder, OUTPUT_FILE,
                            (int64_t)MEMORY_GIBIBYTES << 30};
    return lwfr_process_start(&spec, process);
}

/* The first line that tells of an error, or else the first that is not empty. */
static const char *telling_line(const char *output) {
    const char *line = strstr(output, "error");
    if (line == NULL) {
        return output + strspn(output, "\n");
    }
    while (line > output && line[-1] != '\n') {
        line--;
    }
    return line;
}

static const char *remedy(const char *output, int status) {
    if (strstr(output, "No space left") != NULL || strstr(output, "quota exceeded") != NULL) {
        return "set TMPDIR to a folder with more room";
    }
    if (strstr(output, "out of memory") != NULL || strstr(output, "memory exhausted") != NULL ||
        strstr(output, "Killed") != NULL || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)) {
        return "it ran out of memory, so use fewer variables or a lower degree";
    }
    if (strstr(output, "No such file") != NULL || strstr(output, "not found") != NULL ||
        strstr(output, "cannot find") != NULL) {
        return WHAT_TO_INSTALL;
    }
    return "try another compiler, by naming it in LWFR_CC";
}

static LwfrStatus explain(const LwfrCompiler *compiler, int folder, int status, LwfrError *error) {
    LwfrBytes printed = {0};
    const char *output = lwfr_bytes_read(folder, OUTPUT_FILE, &printed) ? printed.data : "";
    const char *line = telling_line(output);
    char cause[200];
    if (line[0] != '\0') {
        snprintf(cause, sizeof cause, "%.*s", (int)strcspn(line, "\n"), line);
    } else if (WIFSIGNALED(status)) {
        snprintf(cause, sizeof cause, "it was ended by signal %d", WTERMSIG(status));
    } else if (WEXITSTATUS(status) == LWFR_CANNOT_EXECUTE) {
        snprintf(cause, sizeof cause, "it could not be executed");
    } else {
        snprintf(cause, sizeof cause, "it exited with status %d, and made nothing",
                 WEXITSTATUS(status));
    }
    lwfr_fail(error, LWFR_COMPILER, "%.120s could not compile the kernel (%s); %s", compiler->path,
              cause, remedy(output, status));
    free(printed.data);
    return LWFR_COMPILER;
}

static LwfrStatus run_in(int folder, const LwfrCompiler *compiler, LwfrSimd simd,
                         const LwfrCompileSettings *settings, LwfrBytes *object, LwfrError *error) {
    LwfrProcess process;
    if (!start(compiler, simd, folder, &process)) {
        return lwfr_fail(error, LWFR_COMPILER, "cannot start %.200s: %s", compiler->path,
                         strerror(errno));
    }
    LwfrStatus waited = LWFR_OK;
    for (int64_t turns = 0; waited == LWFR_OK && !lwfr_process_has_ended(&process);) {
        waited = lwfr_compiler_await(settings, &turns, error);
    }
    int status = lwfr_process_finish(&process);
    LWFR_TRY(waited);
    if (status != 0 || !lwfr_bytes_read(folder, OBJECT_FILE, object)) {
        return explain(compiler, folder, status, error);
    }
    return LWFR_OK;
}

LwfrStatus lwfr_compiler_run(const LwfrCompiler *compiler, const char *text, LwfrSimd simd,
                             const LwfrCompileSettings *settings, LwfrBytes *object,
                             LwfrError *error) {
    LwfrWorkspace workspace;
    LWFR_TRY(lwfr_workspace_create(text, &workspace, error));
    LwfrStatus status = run_in(workspace.folder, compiler, simd, settings, object, error);
    lwfr_workspace_remove(&workspace);
    return status;
}
