/* The lwfr command: its arguments. */
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "api/size.h"
#include "server/worker/commands.h"
#include "solver/spelling.h"
#include "solver/version.h"

static const char usage[] =
    "Usage: lwfr run JOB.json --out DIR   run a job, and write its results to DIR\n"
    "       lwfr check JOB.json           check a job, and print it with all defaults filled in\n"
    "       lwfr example [NAME]           list the example jobs, or print one\n"
    "       lwfr frame DIR INDEX|last     print a frame's values as JSON; see lwfr frame --help\n"
    "       lwfr compare DIR DIR [DIR]... print how much runs on different meshes differ\n"
    "       lwfr sample FRAME.nc          print the points of a frame by which \"from\" is "
    "checked\n"
    "       lwfr compile JOB.json|DIR     compile a job's kernel ahead, for every vector width\n"
    "\n"
    "Solves conservation laws with high-order Lax-Wendroff Flux Reconstruction.\n"
    "A JOB.json of - means standard input:\n"
    "\n"
    "  lwfr example ten-moment-convergence | lwfr run - --out results\n"
    "\n"
    "Options:\n"
    "  -o, --out DIR            the folder for the results\n"
    "      --resume             go on with the run in DIR, if there is one\n"
    "      --max-memory BYTES   fail if the job needs more memory, such as 500M or 2G\n"
    "      --max-output BYTES   fail if the frames and the history take more room\n"
    "  -h, --help               print this help\n"
    "      --version            print the version\n"
    "\n"
    "mpirun -n RANKS lwfr-mpi run ... shares a run among processes, with the same results.\n"
    "Ctrl-C or SIGTERM writes a checkpoint and stops the run.\n"
    "LWFR_SIMD=avx2 or baseline forces narrower vectors than the processor has.\n"
    "Kernels that are not built in are compiled by LWFR_CC (cc) in LWFR_COMPILE_SECONDS (600),\n"
    "and kept in LWFR_CACHE (~/.cache/lwfr) up to LWFR_CACHE_SIZE (256M).\n"
    "The exit status is 0 on success, 1 for a failed or stopped run and 2 for bad input.\n";

typedef struct {
    const char *command, *operand;
    bool help, version;
    RunOptions run;
    const char *run_option; /* the name of one that was given */
} Arguments;

static int refuse_word(const char *kind, const char *word) {
    static const char *const known[] = {
        "run",   "check",    "example",      "frame",        "compare", "sample",   "compile",
        "--out", "--resume", "--max-memory", "--max-output", "--help",  "--version"};
    const char *nearest = lwfr_spelling_nearest(word, known, sizeof known / sizeof *known);
    if (nearest != NULL) {
        return complain(EXIT_BAD_INPUT, "unknown %s \"%s\"; did you mean %s?", kind, word, nearest);
    }
    return complain(EXIT_BAD_INPUT, "unknown %s \"%s\"; see lwfr --help", kind, word);
}

static int parse_size(const char *name, const char *text, int64_t *bytes) {
    if (text != NULL && lwfr_size_parse(text, bytes)) {
        return EXIT_OK;
    }
    return complain(EXIT_BAD_INPUT, "%s needs " LWFR_SIZE_EXPECTED, name);
}

/* `value` is NULL if it is missing. */
static int parse_run_option(int option, const char *value, Arguments *arguments) {
    RunOptions *run = &arguments->run;
    switch (option) {
    case 'o':
        arguments->run_option = "--out";
        run->out = value;
        return value != NULL && value[0] != '\0'
                   ? EXIT_OK
                   : complain(EXIT_BAD_INPUT, "--out needs the name of a folder");
    case 'r':
        arguments->run_option = "--resume";
        run->resume = true;
        return EXIT_OK;
    case 'M':
        arguments->run_option = "--max-memory";
        return parse_size(arguments->run_option, value, &run->max_memory);
    case 'O':
        arguments->run_option = "--max-output";
        return parse_size(arguments->run_option, value, &run->max_output);
    default:
        return EXIT_OK;
    }
}

static int parse(int count, char **words, Arguments *arguments) {
    static const struct option options[] = {
        {"out", required_argument, NULL, 'o'},
        {"resume", no_argument, NULL, 'r'},
        {"max-memory", required_argument, NULL, 'M'},
        {"max-output", required_argument, NULL, 'O'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };
    for (int option = 0; (option = getopt_long(count, words, ":o:h", options, NULL)) != -1;) {
        if (option == '?') {
            char letter[] = {'-', (char)optopt, '\0'};
            return refuse_word("option", optopt == 0 ? words[optind - 1] : letter);
        }
        bool bare = option == ':';
        if (parse_run_option(bare ? optopt : option, bare ? NULL : optarg, arguments) != EXIT_OK) {
            return EXIT_BAD_INPUT;
        }
        arguments->help |= option == 'h';
        arguments->version |= option == 'V';
    }
    arguments->command = optind < count ? words[optind++] : NULL;
    arguments->operand = optind < count ? words[optind++] : NULL;
    if (optind < count) {
        return complain(EXIT_BAD_INPUT, "unexpected argument \"%s\"; see lwfr --help",
                        words[optind]);
    }
    return EXIT_OK;
}

static int run(const Arguments *arguments) {
    if (arguments->operand == NULL || arguments->run.out == NULL) {
        return complain(EXIT_BAD_INPUT,
                        "run needs a job and a folder: lwfr run JOB.json --out DIR");
    }
    return command_run(arguments->operand, &arguments->run);
}

static int dispatch(const Arguments *arguments) {
    if (arguments->help || arguments->version) {
        fputs(arguments->help ? usage : "lwfr " LWFR_VERSION "\n", stdout);
        return EXIT_OK;
    }
    if (arguments->command == NULL) {
        fputs(usage, stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(arguments->command, "run") == 0) {
        return run(arguments);
    }
    static const struct {
        const char *name;
        int (*call)(const char *operand);
        const char *need; /* NULL if the operand is optional */
    } commands[] = {
        {"check", command_check, "a job: lwfr check JOB.json"},
        {"example", command_example, NULL},
        {"sample", command_sample, "a frame: lwfr sample FRAME.nc"},
        {"compile", command_compile, "a job or a run's folder: lwfr compile JOB.json"},
    };
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        if (strcmp(arguments->command, commands[i].name) != 0) {
            continue;
        }
        if (arguments->run_option != NULL) {
            return complain(EXIT_BAD_INPUT, "%s belongs to run, not to %s", arguments->run_option,
                            arguments->command);
        }
        if (commands[i].need != NULL && arguments->operand == NULL) {
            return complain(EXIT_BAD_INPUT, "%s needs %s", commands[i].name, commands[i].need);
        }
        return commands[i].call(arguments->operand);
    }
    return refuse_word("command", arguments->command);
}

int main(int count, char **words) {
    /* A limit on file size then fails the write, like a full disk, instead of killing us. */
    signal(SIGXFSZ, SIG_IGN);
    Arguments arguments = {0};
    int status = EXIT_OK;
    if (count > 1 && strcmp(words[1], "frame") == 0) {
        status = command_frame(count - 1, words + 1);
    } else if (count > 1 && strcmp(words[1], "compare") == 0) {
        status = command_compare(count - 1, words + 1);
    } else {
        status = parse(count, words, &arguments);
        status = status == EXIT_OK ? dispatch(&arguments) : status;
    }
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_OK) {
        return complain(EXIT_FAILED, "cannot write to standard output: %s", strerror(errno));
    }
    return status;
}
