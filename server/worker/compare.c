/* `lwfr compare`: how much the last frames of runs on different meshes differ. The daemon runs it
 * for a study's estimates. */
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "api/strict.h"
#include "server/worker/commands.h"
#include "server/worker/input.h"
#include "solver/output/frame.h"
#include "solver/view/compare.h"

#define USAGE "lwfr compare DIR DIR [DIR]..."

typedef struct {
    Input input;
    char frame[PATH_MAX]; /* the path of its last */
} Run;

static int open_run(Run *run, const char *folder) {
    int status = input_load_stored(&run->input, folder, NULL);
    if (status != EXIT_OK) {
        return status;
    }
    int last = run->input.job->problem.output.time_count - 1;
    snprintf(run->frame, sizeof run->frame, "%s/" LWFR_FRAME_STEM ".nc", folder, last);
    if (access(run->frame, F_OK) != 0) {
        return complain(EXIT_BAD_INPUT, "%s has no frame at its job's end", folder);
    }
    return EXIT_OK;
}

static json_t *pair_to_json(const double *pair) {
    return json_pack("[oo]", lwfr_strict_number(pair[0]), lwfr_strict_number(pair[1]));
}

static json_t *difference_to_json(const LwfrDifference *difference) {
    return json_pack("{so so so so so}", "l1", lwfr_strict_number(difference->l1), "l2",
                     lwfr_strict_number(difference->l2), "linf",
                     lwfr_strict_number(difference->linf), "mean", pair_to_json(difference->mean),
                     "deviation", pair_to_json(difference->deviation));
}

static int compare(const Run *first, const Run *second) {
    const LwfrStoredFrame frames[] = {{&first->input.job->problem, first->frame},
                                      {&second->input.job->problem, second->frame}};
    LwfrDifference differences[LWFR_MAX_QUANTITIES];
    LwfrError error;
    if (lwfr_view_compare(frames, differences, &error) != LWFR_OK) {
        return complain(error.status == LWFR_INVALID_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED, "%s",
                        error.message);
    }
    LwfrQuantities quantities = lwfr_quantities_list(frames[0].problem);
    json_t *line = json_object();
    bool is_whole = true;
    for (int q = 0; q < quantities.count; q++) {
        is_whole &= json_object_set_new(line, quantities.names[q],
                                        difference_to_json(&differences[q])) == 0;
    }
    if (is_whole) {
        json_dumpf(line, stdout, JSON_COMPACT);
        putchar('\n');
    }
    json_decref(line);
    return is_whole ? EXIT_OK : complain(EXIT_FAILED, "no memory for the differences");
}

int command_compare(int count, char **words) {
    if (count == 2 && (strcmp(words[1], "--help") == 0 || strcmp(words[1], "-h") == 0)) {
        puts("Usage: " USAGE);
        return EXIT_OK;
    }
    if (count < 3) {
        return complain(EXIT_BAD_INPUT, "compare needs the folders of two runs or more: " USAGE);
    }
    Run runs[2] = {0};
    int status = open_run(&runs[1], words[1]);
    for (int i = 2; i < count && status == EXIT_OK; i++) {
        Run *next = &runs[i % 2];
        input_free(&next->input);
        status = open_run(next, words[i]);
        status = status == EXIT_OK ? compare(&runs[(i - 1) % 2], next) : status;
    }
    input_free(&runs[0].input);
    input_free(&runs[1].input);
    return status;
}
