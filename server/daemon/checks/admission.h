/* Whether this service takes a job. These run in the checker. */
#ifndef LWFR_SERVER_DAEMON_CHECKS_ADMISSION_H
#define LWFR_SERVER_DAEMON_CHECKS_ADMISSION_H

#include "server/daemon/checks/checker.h"

/* Reads a decoded job and holds it against the limits. If it returns NULL, it has filled in
 * `mistakes`, which was empty. `stored` is NULL for a new job. */
LwfrJob *admission_check(const Question *question, json_t *document, const StoredJob *stored,
                         LwfrMistakes *mistakes);

void admission_check_priority(const Question *question, int priority, LwfrMistakes *mistakes);

/* `noun` is what would write those bytes, and `pointer` is the place to blame. */
void admission_check_disk(const Question *question, double bytes, const char *noun,
                          const char *pointer, LwfrMistakes *mistakes);

#endif
