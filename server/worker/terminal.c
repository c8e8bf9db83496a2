#include "server/worker/terminal.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };

static bool bar_is_drawn;

Phrase phrase_now(void) {
    Phrase phrase;
    time_t now = time(NULL);
    struct tm utc;
    strftime(phrase.text, sizeof phrase.text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
    return phrase;
}

Phrase phrase_duration(double seconds) {
    Phrase phrase;
    double minutes = seconds / 60;
    if (seconds < 99.5) {
        snprintf(phrase.text, sizeof phrase.text, "%.2g s", seconds);
    } else if (minutes < 60) {
        snprintf(phrase.text, sizeof phrase.text, "%d min %d s", (int)minutes, (int)seconds % 60);
    } else if (minutes < 48 * 60) {
        snprintf(phrase.text, sizeof phrase.text, "%d h %d min", (int)minutes / 60,
                 (int)minutes % 60);
    } else {
        snprintf(phrase.text, sizeof phrase.text, "%.3g days", minutes / (24 * 60));
    }
    return phrase;
}

Phrase phrase_progress(const LwfrProgress *progress) {
    Phrase phrase;
    bool known = progress->eta_seconds >= 0;
    snprintf(phrase.text, sizeof phrase.text, "%3d%%  t = %.4g  step %lld%s%.24s%s",
             (int)(100 * progress->fraction), progress->time, (long long)progress->steps,
             known ? "  " : "", known ? phrase_duration(progress->eta_seconds).text : "",
             known ? " left" : "");
    return phrase;
}

static void draw_line(const char *line) {
    struct winsize window = {0};
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0) {
        return;
    }
    /* A line that wrapped could not be drawn over. */
    fprintf(stderr, "\r%.*s\033[K", (window.ws_col > 0 ? window.ws_col : 80) - 1, line);
    bar_is_drawn = true;
}

void terminal_draw_bar(const LwfrProgress *progress) {
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++) {
        bar[i] = i + 1 <= progress->fraction * BAR_WIDTH ? '#' : '.';
    }
    char line[BAR_WIDTH + sizeof(Phrase) + 4];
    snprintf(line, sizeof line, "[%s] %s", bar, phrase_progress(progress).text);
    draw_line(line);
}

void terminal_draw_compiling(void) {
    draw_line("Compiling this job's kernel; the next run will find it ready");
}

void terminal_erase_bar(void) {
    if (bar_is_drawn) {
        fputs("\r\033[K", stderr);
    }
    bar_is_drawn = false;
}

static void print_variables(const LwfrProblem *problem, const LwfrResult *result) {
    LwfrQuantities quantities = lwfr_quantities_list(problem);
    int width = 8;
    for (int v = 0; v < quantities.count; v++) {
        int length = (int)strlen(quantities.names[v]);
        width = length > width ? length : width;
    }
    printf("  %-*s %13s %13s", width, "", "least", "greatest");
    if (lwfr_has_exact(problem)) {
        printf(" %12s %12s %12s", "L1 error", "L2 error", "max error");
    }
    putchar('\n');
    for (int v = 0; v < quantities.count; v++) {
        printf("  %-*s %13.6g %13.6g", width, quantities.names[v], result->ranges[v].least,
               result->ranges[v].greatest);
        if (quantities.exact[v] != LWFR_NO_FORMULA) {
            const LwfrNorms *norms = &result->errors[v];
            printf(" %12.4e %12.4e %12.4e", norms->l1, norms->l2, norms->linf);
        }
        putchar('\n');
    }
}

void terminal_print_result(const LwfrProblem *problem, const LwfrResult *result,
                           const char *folder_path) {
    printf("Reached t = %g in %lld steps and %s (%.1f ns per point and step, %s).\n\n",
           result->record.time, (long long)result->record.steps,
           phrase_duration(result->wall_seconds).text, result->ns_per_point_step,
           lwfr_simd_name(result->simd));
    print_variables(problem, result);
    for (int i = 0; i < problem->output.integrals->count; i++) {
        printf("%s  integral %s = %.10g\n", i == 0 ? "\n" : "", problem->output.integrals->names[i],
               result->integrals[i]);
    }
    printf("\nWrote %d frames, history.csv and summary.json to %s\n", result->frames, folder_path);
}

void terminal_print_done(const char *folder_path) {
    printf("The run in %s has already succeeded.\n", folder_path);
}
