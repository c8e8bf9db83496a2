/* `lwfr frame`: a stored frame's values as JSON or in binary. The daemon runs it too, which keeps
 * netCDF and large arrays out of that process. */
#include <getopt.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/selection.h"
#include "server/worker/commands.h"
#include "server/worker/input.h"
#include "solver/output/decimal.h"
#include "solver/output/frame.h"
#include "solver/try.h"
#include "solver/view/view.h"

#define USAGE                                                                                      \
    "lwfr frame DIR INDEX|last [--fields A,B] [--formula TEXT] [--points N] [--x A[,B]] "          \
    "[--y A[,B]] [--z A[,B]] [--binary]"

typedef struct {
    const LwfrProblem *problem;
    LwfrSelection selection;
    int index;
    double time;
    double *fields[LWFR_MAX_FIELDS], *exact[LWFR_MAX_FIELDS];
} Answer;

/* Returns how many bytes it printed. */
static size_t print_list(const double *values, size_t count) {
    size_t size = 1;
    for (size_t i = 0; i < count; i++) {
        char text[1 + LWFR_DECIMAL_SIZE];
        text[0] = i == 0 ? '[' : ',';
        char *end = isfinite(values[i]) ? lwfr_decimal_format(values[i], text + 1)
                                        : stpcpy(text + 1, "null");
        size += fwrite_unlocked(text, 1, (size_t)(end - text), stdout);
    }
    putchar(']');
    return size;
}

/* Names of variables are identifiers, so they need no escaping. */
static void print_fields(const Answer *answer, const char *key, double *const *fields) {
    size_t size = lwfr_grid_size(&answer->selection.grid);
    size_t row_length = answer->selection.row_length;
    const char *names[LWFR_MAX_FIELDS];
    int field_count = lwfr_field_names(answer->problem, names);
    const char *separator = "";
    printf(",\"%s\":{", key);
    for (int f = 0; f < field_count; f++) {
        if (fields[f] == NULL) {
            continue;
        }
        printf("%s\"%s\":", separator, names[f]);
        separator = ",";
        if (row_length == 0) {
            print_list(fields[f], size);
            continue;
        }
        for (size_t first = 0; first < size; first += row_length) {
            putchar(first == 0 ? '[' : ',');
            print_list(fields[f] + first, row_length);
        }
        putchar(']');
    }
    putchar('}');
}

static size_t print_names(const Answer *answer, const char *key, double *const *fields) {
    const char *names[LWFR_MAX_FIELDS];
    int field_count = lwfr_field_names(answer->problem, names);
    const char *separator = "";
    int size = printf(",\"%s\":[", key);
    for (int f = 0; f < field_count; f++) {
        if (fields[f] != NULL) {
            size += printf("%s\"%s\"", separator, names[f]);
            separator = ",";
        }
    }
    return (size_t)size + (size_t)printf("]");
}

static void write_fields(const LwfrGrid *grid, double *const *fields) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the format is little-endian");
    for (int f = 0; f < LWFR_MAX_FIELDS; f++) {
        if (fields[f] != NULL) {
            fwrite(fields[f], sizeof(double), lwfr_grid_size(grid), stdout);
        }
    }
}

static void print_answer(const Answer *answer, bool is_binary) {
    static char buffer[1 << 18];
    const LwfrGrid *grid = &answer->selection.grid;
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    size_t size = (size_t)printf("{\"index\":%d,\"time\":%.17g", answer->index, answer->time);
    for (int axis = 0; axis < answer->problem->dimensions; axis++) {
        size += (size_t)printf(",\"%s\":", lwfr_axis_name(axis));
        size += print_list(grid->places[axis], grid->count[axis]);
    }
    if (!is_binary) {
        print_fields(answer, "fields", answer->fields);
        print_fields(answer, "exact", answer->exact);
        puts("}");
        return;
    }
    size += print_names(answer, "fields", answer->fields);
    size += print_names(answer, "exact", answer->exact);
    /* Spaces align the doubles, so that a reader can use them where they lie. */
    size_t overhang = (size + strlen("}\n")) % sizeof(double);
    printf("}%*s\n", (int)((sizeof(double) - overhang) % sizeof(double)), "");
    write_fields(grid, answer->fields);
    write_fields(grid, answer->exact);
}

static LwfrStatus allocate(const LwfrGrid *grid, double **field, LwfrError *error) {
    *field = calloc(lwfr_grid_size(grid), sizeof(double));
    return *field != NULL ? LWFR_OK
                          : lwfr_fail(error, LWFR_OUT_OF_MEMORY, "no memory for the values");
}

static LwfrStatus evaluate(Answer *answer, const char *path, LwfrError *error) {
    const LwfrProblem *problem = answer->problem;
    const LwfrGrid *grid = &answer->selection.grid;
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    bool has_exact = false;
    for (int f = 0; f < LWFR_MAX_FIELDS; f++) {
        if (!answer->selection.wanted[f]) {
            continue;
        }
        LWFR_TRY(allocate(grid, &answer->fields[f], error));
        if (f < quantities.count && quantities.exact[f] != LWFR_NO_FORMULA) {
            LWFR_TRY(allocate(grid, &answer->exact[f], error));
            has_exact = true;
        }
    }
    LWFR_TRY(lwfr_view_frame(problem, path, grid, &answer->time, answer->fields, error));
    return has_exact ? lwfr_grid_sample(problem, grid, quantities.exact, quantities.count,
                                        answer->time, answer->exact, error)
                     : LWFR_OK;
}

/* Writes path[PATH_MAX], and tells whether that frame exists. */
static bool name_frame(const char *folder, long index, char *path) {
    snprintf(path, PATH_MAX, "%s/" LWFR_FRAME_STEM ".nc", folder, (int)index);
    return index >= 0 && index < INT_MAX && access(path, F_OK) == 0;
}

static LwfrStatus find_frame(const char *folder, const char *word, int *index, char *path,
                             LwfrError *error) {
    char *rest = NULL;
    long number = strtol(word, &rest, 10);
    if (strcmp(word, "last") == 0) {
        while (name_frame(folder, number + 1, path)) {
            number++;
        }
    } else if (rest == word || *rest != '\0') {
        number = -1;
    }
    if (!name_frame(folder, number, path)) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "%s has no frame \"%.40s\"", folder, word);
    }
    *index = (int)number;
    return LWFR_OK;
}

static int show(const LwfrProblem *problem, const char *folder, const char *word,
                const LwfrSelectionText *text, bool is_binary) {
    Answer answer = {.problem = problem};
    char path[PATH_MAX];
    LwfrError error;
    LwfrStatus status = find_frame(folder, word, &answer.index, path, &error);
    if (status == LWFR_OK) {
        status = lwfr_selection_read(problem, text, &answer.selection, &error);
    }
    if (status == LWFR_OK) {
        status = evaluate(&answer, path, &error);
    }
    if (status == LWFR_OK) {
        print_answer(&answer, is_binary);
    }
    for (int f = 0; f < LWFR_MAX_FIELDS; f++) {
        free(answer.fields[f]);
        free(answer.exact[f]);
    }
    lwfr_selection_clear(&answer.selection);
    if (status == LWFR_OK) {
        return EXIT_OK;
    }
    return complain(status == LWFR_INVALID_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED, "%s",
                    error.message);
}

int command_frame(int count, char **words) {
    static const struct option options[] = {
        {"fields", required_argument, NULL, 0},
        {"points", required_argument, NULL, 1},
        {"x", required_argument, NULL, 2},
        {"y", required_argument, NULL, 3},
        {"z", required_argument, NULL, 4},
        {"formula", required_argument, NULL, 5},
        {"binary", no_argument, NULL, 'b'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    LwfrSelectionText text = {0};
    bool is_binary = false;
    const char **values[] = {&text.fields,   &text.points,   &text.place[0],
                             &text.place[1], &text.place[2], &text.formula};
    for (int option = 0; (option = getopt_long(count, words, ":h", options, NULL)) != -1;) {
        if (option == 'h') {
            puts("Usage: " USAGE);
            return EXIT_OK;
        }
        if (option == ':' || option == '?') {
            return complain(EXIT_BAD_INPUT, "cannot use \"%s\"; usage: " USAGE, words[optind - 1]);
        }
        if (option == 'b') {
            is_binary = true;
        } else {
            *values[option] = optarg;
        }
    }
    if (count - optind != 2) {
        return complain(EXIT_BAD_INPUT, "frame needs a folder and an index: " USAGE);
    }
    Input input = {0};
    int status = input_load_stored(&input, words[optind], text.formula);
    if (status == EXIT_OK) {
        status = show(&input.job->problem, words[optind], words[optind + 1], &text, is_binary);
    }
    input_free(&input);
    return status;
}
