#include "server/daemon/executors/precompiler.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "server/daemon/base/memory.h"

enum { AT_ONCE = 4 };

typedef struct Item {
    Precompiler *owner;
    Task *task; /* NULL once it was dropped */
    enum { QUEUED, LOOKING, COMPILING, FINISHED } stage;
    uv_process_t process;
    uv_pipe_t output; /* on which the program says nothing unless it compiles */
    TAILQ_ENTRY(Item) link;
} Item;

struct Precompiler {
    uv_loop_t *loop;
    const char *worker;
    PrecompilerDone *done;
    void *context;
    TAILQ_HEAD(, Item) items;
    int running;
    bool closed;
};

static void advance(Precompiler *precompiler);

static void on_output_closed(uv_handle_t *handle) {
    Item *item = handle->data;
    item->stage = FINISHED;
    item->owner->running--;
    advance(item->owner);
}

static void on_process_closed(uv_handle_t *handle) {
    Item *item = handle->data;
    uv_close((uv_handle_t *)&item->output, on_output_closed);
}

static void finish(Item *item) {
    if (!uv_is_closing((uv_handle_t *)&item->process)) {
        uv_close((uv_handle_t *)&item->process, on_process_closed);
    }
}

static void on_exit_of(uv_process_t *process, int64_t exit_status, int signal_number) {
    (void)exit_status;
    (void)signal_number;
    finish(process->data);
}

static void on_room_wanted(uv_handle_t *handle, size_t wanted, uv_buf_t *buffer) {
    static char discarded[256];
    (void)handle;
    (void)wanted;
    *buffer = uv_buf_init(discarded, sizeof discarded);
}

static void on_output(uv_stream_t *stream, ssize_t size, const uv_buf_t *buffer) {
    (void)buffer;
    Item *item = stream->data;
    if (size < 0) {
        uv_read_stop(stream);
    } else if (size > 0 && item->task != NULL) {
        item->stage = COMPILING;
        item->task->waiting = (Waiting){"It is compiling its kernel, before it goes to a node."};
        advance(item->owner);
    }
}

static void start(Precompiler *precompiler, Item *item) {
    Words command = {0};
    words_add(&command, "%s", precompiler->worker);
    words_add(&command, "compile");
    words_add(&command, "%s", item->task->folder);
    uv_pipe_init(precompiler->loop, &item->output, false);
    uv_stdio_container_t streams[] = {
        {.flags = UV_IGNORE},
        {.flags = UV_CREATE_PIPE | UV_WRITABLE_PIPE, .data.stream = (uv_stream_t *)&item->output},
    };
    uv_process_options_t options = {
        .file = precompiler->worker,
        .args = command.list,
        .exit_cb = on_exit_of,
        .stdio_count = 2,
        .stdio = streams,
    };
    item->stage = LOOKING;
    precompiler->running++;
    bool started = uv_spawn(precompiler->loop, &item->process, &options) == 0;
    item->process.data = item->output.data = item;
    if (started) {
        uv_read_start((uv_stream_t *)&item->output, on_room_wanted, on_output);
    } else {
        finish(item);
    }
    words_clear(&command);
}

static void advance(Precompiler *precompiler) {
    bool has_turn = true;
    Item *next = NULL;
    for (Item *item = TAILQ_FIRST(&precompiler->items); item != NULL; item = next) {
        next = TAILQ_NEXT(item, link);
        if (item->stage == QUEUED && precompiler->running < AT_ONCE) {
            start(precompiler, item);
        }
        if (item->stage == FINISHED && (has_turn || item->task == NULL)) {
            TAILQ_REMOVE(&precompiler->items, item, link);
            if (item->task != NULL) {
                precompiler->done(precompiler->context, item->task);
            }
            free(item);
        } else if (item->stage != COMPILING && item->task != NULL) {
            has_turn = false;
        }
    }
    if (precompiler->closed && TAILQ_EMPTY(&precompiler->items)) {
        free(precompiler);
    }
}

Precompiler *precompiler_open(uv_loop_t *loop, const char *worker, PrecompilerDone *done,
                              void *context) {
    Precompiler *precompiler = memory_allocate(sizeof *precompiler);
    *precompiler = (Precompiler){.loop = loop, .worker = worker, .done = done, .context = context};
    TAILQ_INIT(&precompiler->items);
    return precompiler;
}

void precompiler_add(Precompiler *precompiler, Task *task) {
    Item *item = memory_allocate(sizeof *item);
    *item = (Item){.owner = precompiler, .task = task, .stage = QUEUED};
    TAILQ_INSERT_TAIL(&precompiler->items, item, link);
    advance(precompiler);
}

bool precompiler_drop(Precompiler *precompiler, const Task *task) {
    Item *item = TAILQ_FIRST(&precompiler->items);
    while (item != NULL && item->task != task) {
        item = TAILQ_NEXT(item, link);
    }
    if (item == NULL) {
        return false;
    }
    item->task = NULL;
    if (item->stage == QUEUED) {
        item->stage = FINISHED;
    } else if (item->stage != FINISHED && !uv_is_closing((uv_handle_t *)&item->process)) {
        uv_process_kill(&item->process, SIGTERM);
    }
    advance(precompiler);
    return true;
}

/* The programs have been told to end, and the daemon does not wait to see that. */
void precompiler_close(Precompiler *precompiler) {
    precompiler->closed = true;
    for (Item *item = TAILQ_FIRST(&precompiler->items); item != NULL;
         item = TAILQ_NEXT(item, link)) {
        if (item->stage != FINISHED) {
            finish(item);
        }
    }
    advance(precompiler);
}
