/* `lwfrd checker`: the child process in which the daemon reads what users send. It answers the
 * messages on its standard input one by one, until it gets an empty one. */
#ifndef LWFR_SERVER_DAEMON_CHECKS_CHECKER_H
#define LWFR_SERVER_DAEMON_CHECKS_CHECKER_H

#include "server/daemon/checks/protocol.h"

#define CHECKER_COMMAND "checker"

int checker_command(int count, char **words);

/* The rest is for its own files. */

typedef struct {
    CheckHead head;
    const char *jobs_folder;
    Text body;
    MessageReader rest;
} Question;

typedef void Answerer(Question *question, Text *answer);

/* job.c */
Answerer check_job, check_validate, check_preview, check_evaluate, check_resume;

/* study.c */
Answerer check_study;

/* labels.c */
Answerer check_labels;

#endif
