/* lwfr compile: fills the cache with a job's kernels, for machines that have no compiler. It
 * prints nothing unless it compiles, and the daemon goes by that. */
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "server/worker/commands.h"
#include "server/worker/compile_settings.h"
#include "server/worker/guard.h"
#include "server/worker/input.h"
#include "server/worker/journal.h"
#include "server/worker/terminal.h"
#include "solver/compile/embedded.h"
#include "solver/diffusion/module.h"
#include "solver/try.h"

/* Prints a line on `stream`, if any, and adds it to the log, if any. */
__attribute__((format(printf, 3, 4))) static void tell(FILE *stream, FILE *log, const char *format,
                                                       ...) {
    char line[2 * LWFR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (log != NULL) {
        fprintf(log, "%s  %s\n", phrase_now().text, line);
        fflush(log);
    }
    if (stream != NULL) {
        fprintf(stream, "%s\n", line);
        fflush(stream);
    }
}

static void on_compiling(void *log, const char *compiler, LwfrSimd simd) {
    tell(stdout, log, COMPILING_BEGAN, lwfr_simd_name(simd), compiler);
}

static void on_compiled(void *log, bool succeeded, double seconds) {
    if (succeeded) {
        tell(stdout, log, COMPILING_ENDED, phrase_duration(seconds).text);
    }
}

static LwfrStatus compile_widths(const LwfrProblem *problem, FILE *log, LwfrError *error) {
    LwfrCompileObserver observer = {.context = log, .began = on_compiling, .ended = on_compiled};
    LWFR_TRY(compile_settings_apply(observer, guard_catch_signals(), error));
    const char *only = getenv("LWFR_SIMD");
    bool compiled = false;
    for (LwfrSimd simd = 0; simd < LWFR_SIMD_COUNT; simd++) {
        bool wanted =
            only == NULL || only[0] == '\0' || strcasecmp(only, lwfr_simd_name(simd)) == 0;
        if (wanted && lwfr_embedded_simd_flags[simd] != NULL) {
            LWFR_TRY(lwfr_solver_precompile(problem, simd, error));
            LWFR_TRY(lwfr_diffusion_precompile(problem, simd, error));
            compiled = true;
        }
    }
    /* The variable names no width, and this says so. */
    return compiled ? LWFR_OK : lwfr_simd_choose(&(LwfrSimd){0}, error);
}

static int compile(const LwfrJob *job, const char *log_path) {
    FILE *log = log_path != NULL ? fopen(log_path, "ae") : NULL;
    if (log_path != NULL && log == NULL) {
        return complain(EXIT_FAILED, "cannot write %s: %s", log_path, strerror(errno));
    }
    LwfrError error;
    LwfrStatus status = compile_widths(&job->problem, log, &error);
    if (status != LWFR_OK) {
        tell(NULL, log, "the kernel was not compiled ahead: %s", error.message);
    }
    if (log != NULL) {
        fclose(log);
    }
    return status == LWFR_OK ? EXIT_OK
                             : complain(status == LWFR_INVALID_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED,
                                        "%s", error.message);
}

int command_compile(const char *path) {
    struct stat status;
    bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
    char log_path[PATH_MAX];
    snprintf(log_path, sizeof log_path, "%s/" LOG_FILE, path);
    Input input;
    int exit_status = is_folder ? input_load_stored(&input, path, NULL) : input_load(&input, path);
    if (exit_status == EXIT_OK) {
        exit_status = compile(input.job, is_folder ? log_path : NULL);
    }
    input_free(&input);
    return exit_status;
}
