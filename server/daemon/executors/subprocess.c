#include "server/daemon/executors/subprocess.h"

enum { SLOW_MILLISECONDS = 2000 };

static const FairLimits limits = {.quick = 2, .per_group = 2, .total = 4};

static void start_next(SubprocessQueue *queue);

static void on_timer_closed(uv_handle_t *handle) {
    Subprocess *subprocess = handle->data;
    fair_queue_remove(&subprocess->queue->turns, &subprocess->turn);
    start_next(subprocess->queue);
    subprocess->done(subprocess);
}

static void on_process_closed(uv_handle_t *handle) {
    Subprocess *subprocess = handle->data;
    uv_close((uv_handle_t *)&subprocess->slow, on_timer_closed);
}

static void on_exit_of(uv_process_t *process, int64_t exit_status, int signal_number) {
    Subprocess *subprocess = process->data;
    subprocess->exit_status = signal_number == 0 ? exit_status : SUBPROCESS_FAILED;
    uv_close((uv_handle_t *)process, on_process_closed);
}

static void on_slow(uv_timer_t *handle) {
    Subprocess *subprocess = handle->data;
    fair_queue_mark_slow(&subprocess->queue->turns, &subprocess->turn);
    start_next(subprocess->queue);
}

static void start(uv_loop_t *loop, Subprocess *subprocess) {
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
    subprocess->process.data = subprocess->slow.data = subprocess;
    uv_timer_init(loop, &subprocess->slow);
    uv_timer_start(&subprocess->slow, on_slow, SLOW_MILLISECONDS, 0);
    if (uv_spawn(loop, &subprocess->process, &options) != 0) {
        on_exit_of(&subprocess->process, SUBPROCESS_FAILED, 0);
    }
}

static void start_next(SubprocessQueue *queue) {
    for (FairItem *turn; (turn = fair_queue_take(&queue->turns, uv_now(queue->loop))) != NULL;) {
        start(queue->loop, turn->data);
    }
}

void subprocess_enqueue(SubprocessQueue *queue, uv_loop_t *loop, Subprocess *subprocess) {
    if (queue->loop == NULL) {
        queue->loop = loop;
        fair_queue_init(&queue->turns, limits);
    }
    subprocess->queue = queue;
    subprocess->turn.data = subprocess;
    fair_queue_add(&queue->turns, &subprocess->turn,
                   subprocess->group != NULL ? subprocess->group : "");
    start_next(queue);
}
