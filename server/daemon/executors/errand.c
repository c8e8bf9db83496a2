#include "server/daemon/executors/errand.h"

enum { AT_ONCE = 2 };

static void start_next(Errands *errands);

static void on_closed(uv_handle_t *handle) {
    Errand *errand = handle->data;
    errand->errands->running--;
    start_next(errand->errands);
    errand->done(errand);
}

static void on_exit_of(uv_process_t *process, int64_t exit_status, int signal_number) {
    Errand *errand = process->data;
    errand->exit_status = signal_number == 0 ? exit_status : ERRAND_FAILED;
    uv_close((uv_handle_t *)process, on_closed);
}

static void start_next(Errands *errands) {
    Errand *errand = TAILQ_FIRST(&errands->waiting);
    if (errand == NULL || errands->running == AT_ONCE) {
        return;
    }
    TAILQ_REMOVE(&errands->waiting, errand, link);
    errands->running++;
    uv_stdio_container_t streams[] = {
        {.flags = UV_IGNORE},
        {.flags = UV_INHERIT_FD, .data.fd = errand->output},
        {.flags = UV_INHERIT_FD, .data.fd = errand->complaints},
    };
    uv_process_options_t options = {
        .file = errand->words[0],
        .args = errand->words,
        .exit_cb = on_exit_of,
        .stdio_count = 3,
        .stdio = streams,
    };
    errand->process.data = errand;
    if (uv_spawn(errands->loop, &errand->process, &options) != 0) {
        on_exit_of(&errand->process, ERRAND_FAILED, 0);
    }
}

void errand_send(Errands *errands, uv_loop_t *loop, Errand *errand) {
    if (errands->loop == NULL) {
        errands->loop = loop;
        TAILQ_INIT(&errands->waiting);
    }
    errand->errands = errands;
    TAILQ_INSERT_TAIL(&errands->waiting, errand, link);
    start_next(errands);
}
