/* lwfr compile: fills the cache with a job's kernels, for machines that have no compiler. */
#include <errno.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/worker/commands.h"
#include "server/worker/compile_settings.h"
#include "server/worker/guard.h"
#include "server/worker/input.h"
#include "server/worker/terminal.h"
#include "solver/compile/embedded.h"
#include "solver/try.h"

static const char usage[] =
    "Usage: lwfr compile JOB.json [--log FILE]\n"
    "\n"
    "Puts the job's kernel into the cache, for every vector width or the one in LWFR_SIMD.\n"
    "A machine that shares the cache then needs no compiler. It prints nothing if the kernel\n"
    "is there already, or is built in.\n"
    "\n"
    "Options:\n"
    "      --log FILE   also add what is done to FILE\n"
    "  -h, --help       print this help\n";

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
        bool wanted = only == NULL || only[0] == '\0' || strcasecmp(only, lwfr_simd_name(simd)) == 0;
        if (wanted && lwfr_embedded_simd_flags[simd] != NULL) {
            LWFR_TRY(lwfr_solver_precompile(problem, simd, error));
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

int command_compile(int count, char **words) {
    static const struct option options[] = {
        {"log", required_argument, NULL, 'l'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const char *log_path = NULL;
    for (int option = 0; (option = getopt_long(count, words, ":h", options, NULL)) != -1;) {
        if (option == 'h') {
            fputs(usage, stdout);
            return EXIT_OK;
        }
        if (option != 'l') {
            return complain(EXIT_BAD_INPUT, "compile takes only --log FILE, and not \"%s\"",
                            words[optind - 1]);
        }
        log_path = optarg;
    }
    if (optind != count - 1) {
        return complain(EXIT_BAD_INPUT, "compile needs one job: lwfr compile JOB.json");
    }
    Input input;
    int exit_status = input_load(&input, words[optind]);
    if (exit_status == EXIT_OK) {
        exit_status = compile(input.job, log_path);
    }
    input_free(&input);
    return exit_status;
}
