#include "server/daemon/executors/subprocess.h"

enum { AT_ONCE = 2 };

static void start_next(SubprocessQueue *queue);

static void on_closed(uv_handle_t *handle) {
    Subprocess *subprocess = handle->data;
    subprocess->queue->running--;
    start_next(subprocess->queue);
    subprocess->done(subprocess);
}

static void on_exit_of(uv_process_t *process, int64_t exit_status, int signal_number) {
    Subprocess *subprocess = process->data;
    subprocess->exit_status = signal_number == 0 ? exit_status : SUBPROCESS_FAILED;
    uv_close((uv_handle_t *)process, on_closed);
}

static void start_next(SubprocessQueue *queue) {
    Subprocess *subprocess = TAILQ_FIRST(&queue->waiting);
    if (subprocess == NULL || queue->running == AT_ONCE) {
        return;
    }
    TAILQ_REMOVE(&queue->waiting, subprocess, link);
    queue->running++;
    uv_stdio_container_t streams[] = {
        {.flags = UV_IGNORE},
        {.flags = UV_INHERIT_FD, .data.fd = subprocess->output},
        {.flags = UV_INHERIT_FD, .data.fd = subprocess->complaints},
    };
    uv_process_options_t options = {
        .file = subprocess->words[0],
        .args = subprocess->words,
        .exit_cb = on_exit_of,
        .stdio_count = 3,
        .stdio = streams,
    };
    subprocess->process.data = subprocess;
    if (uv_spawn(queue->loop, &subprocess->process, &options) != 0) {
        on_exit_of(&subprocess->process, SUBPROCESS_FAILED, 0);
    }
}

void subprocess_enqueue(SubprocessQueue *queue, uv_loop_t *loop, Subprocess *subprocess) {
    if (queue->loop == NULL) {
        queue->loop = loop;
        TAILQ_INIT(&queue->waiting);
    }
    subprocess->queue = queue;
    TAILQ_INSERT_TAIL(&queue->waiting, subprocess, link);
    start_next(queue);
}
