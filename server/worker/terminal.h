/* What the person who started a run sees. */
#ifndef LWFR_SERVER_WORKER_TERMINAL_H
#define LWFR_SERVER_WORKER_TERMINAL_H

#include "api/event.h"
#include "solver/run/run.h"

/* Short enough to return by value. */
typedef struct {
    char text[96];
} Phrase;

/* Lines of a log, in formats for printf. */
#define COMPILING_BEGAN "compiling the kernel for %s with %s"
#define COMPILING_ENDED "compiled the kernel in %s"

/* Such as "2026-01-31T12:00:00Z". */
Phrase phrase_now(void);

/* Such as "0.25 s" or "3 h 20 min". */
Phrase phrase_duration(double seconds);

/* Such as " 50%  t = 0.25  step 310  12 s left". */
Phrase phrase_progress(const LwfrProgress *progress);

/* The bar is drawn on standard error, and only if that is a terminal. */
void terminal_draw_bar(const LwfrProgress *progress);
void terminal_draw_compiling(void);
void terminal_erase_bar(void);

void terminal_print_result(const LwfrProblem *problem, const LwfrResult *result,
                           const char *folder_path);

/* For a folder whose run had succeeded before. */
void terminal_print_done(const char *folder_path);

#endif
