#include "server/daemon/checks/checker.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/options.h"

static Answerer *const answerers[] = {
    [CHECK_JOB] = check_job,         [CHECK_VALIDATE] = check_validate,
    [CHECK_PREVIEW] = check_preview, [CHECK_EVALUATE] = check_evaluate,
    [CHECK_STUDY] = check_study,     [CHECK_VALIDATE_STUDY] = check_study,
    [CHECK_RESUME] = check_resume,   [CHECK_LABELS] = check_labels,
};

/* False at the end. */
static bool receive(Text *message) {
    MessageSize size = 0;
    if (fread(&size, sizeof size, 1, stdin) != 1 || size == 0) {
        return false;
    }
    *message = (Text){.data = memory_allocate(sizeof size + size), .size = sizeof size + size};
    return fread(message->data + sizeof size, size, 1, stdin) == 1;
}

static bool send_bytes(const void *bytes, size_t size) {
    return fwrite(bytes, size, 1, stdout) == 1 && fflush(stdout) == 0;
}

static bool serve_one(void) {
    Text message = {0};
    Text answer = {0};
    bool served = receive(&message);
    if (served) {
        Question question = {.rest = message_read(&message)};
        message_next_struct(&question.rest, &question.head, sizeof question.head);
        question.jobs_folder = message_next_text(&question.rest);
        question.body = message_next(&question.rest);
        answerers[question.head.kind](&question, &answer);
        served = send_bytes(answer.data, answer.size);
    }
    free(answer.data);
    free(message.data);
    return served;
}

int checker_command(int count, char **words) {
    (void)words;
    if (count != 1 || isatty(STDIN_FILENO)) {
        log_line("only lwfrd itself runs this command; `lwfr check` checks a job");
        return EXIT_BAD_USAGE;
    }
    prctl(PR_SET_NAME, "lwfrd-checker");
    /* Ctrl-C and systemd signal it along with the daemon, which still needs it while stopping. */
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    /* An empty message says that it is ready, and fails if the daemon has died already. */
    bool serving = send_bytes(&(MessageSize){0}, sizeof(MessageSize));
    while (serving) {
        serving = serve_one();
    }
    return EXIT_SUCCESS;
}
