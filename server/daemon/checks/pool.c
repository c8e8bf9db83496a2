/* A checker's life:
 *
 *     start --> idle <--> quick check --> slow check --> dismissed or killed --> exited --> freed
 *
 * A process cannot take back its niceness, and a slow check may leave it large, so it ends after
 * one. A check that is not answered is done once its process has exited. */
#include "server/daemon/checks/pool.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/checks/checker.h"

enum { QUICK_CHECKERS = 4 };

static const FairLimits limits = {.quick = QUICK_CHECKERS, .per_group = 16, .total = 32};

/* A check is slow after this much processor time, which a busy machine does not stretch; or after
 * that much time in all, as when it waits for a disk. */
enum { SLOW_CPU_MILLISECONDS = 10, SLOW_MILLISECONDS = 1000 };
enum { QUICK_TICK_MILLISECONDS = 5, SLOW_TICK_MILLISECONDS = 100 };

/* An owner's first slow check is as nice as a worker, and the others get what is left over. So many
 * checks of one owner hardly slow another's. */
enum { FIRST_NICENESS = 10, FURTHER_NICENESS = 19 };

typedef struct Checker {
    LIST_ENTRY(Checker) link; /* while idle */
    CheckPool *pool;
    uv_process_t process;
    uv_pipe_t input, output;
    uv_timer_t tick;
    int open_handles;
    bool is_idle, is_ready, is_ending;
    Check *check; /* or NULL */
    CheckEnd end; /* of the check, if the process exits now */
    int64_t cpu_before;
    Text received;
} Checker;

struct CheckPool {
    uv_loop_t *loop;
    FairQueue queue;
    LIST_HEAD(, Checker) idle;
    int idle_count, checker_count;
    bool closing;
};

typedef struct {
    uv_write_t write;
    char *bytes;
} Sending;

static void dispatch(CheckPool *pool);

static int64_t cpu_milliseconds(const Checker *checker) {
    clockid_t clock = 0;
    struct timespec used = {0};
    if (clock_getcpuclockid(checker->process.pid, &clock) == 0) {
        clock_gettime(clock, &used);
    }
    return (int64_t)used.tv_sec * 1000 + used.tv_nsec / 1000000;
}

static void set_idle(Checker *checker, bool is_idle) {
    if (is_idle && !checker->is_idle) {
        LIST_INSERT_HEAD(&checker->pool->idle, checker, link);
    } else if (!is_idle && checker->is_idle) {
        LIST_REMOVE(checker, link);
    }
    checker->pool->idle_count += is_idle - checker->is_idle;
    checker->is_idle = is_idle;
}

/* A write fails only if the process is gone, and its exit tells of that. */
static void on_sent(uv_write_t *write, int status) {
    (void)status;
    Sending *sending = write->data;
    free(sending->bytes);
    free(sending);
}

static void send_message(Checker *checker, Text *message) {
    Sending *sending = memory_allocate(sizeof *sending);
    *sending = (Sending){.write.data = sending, .bytes = message->data};
    uv_buf_t buffer = {.base = message->data, .len = message->size};
    *message = (Text){0};
    if (uv_write(&sending->write, (uv_stream_t *)&checker->input, &buffer, 1, on_sent) != 0) {
        on_sent(&sending->write, 0);
    }
}

/* Closing the pipe would not do, since a child between fork and exec may hold it too. */
static void dismiss(Checker *checker) {
    set_idle(checker, false);
    checker->is_ending = true;
    Text empty = {.data = memory_allocate(sizeof(MessageSize)), .size = sizeof(MessageSize)};
    send_message(checker, &empty);
}

static void kill_checker(Checker *checker, CheckEnd end) {
    if (!checker->is_ending) {
        checker->is_ending = true;
        checker->end = end;
        uv_process_kill(&checker->process, SIGKILL);
    }
}

static void finish(CheckPool *pool, Check *check, CheckEnd end) {
    fair_queue_remove(&pool->queue, &check->item);
    dispatch(pool);
    check->done(check->context, end);
}

static void on_closed(uv_handle_t *handle) {
    Checker *checker = handle->data;
    CheckPool *pool = checker->pool;
    if (--checker->open_handles > 0) {
        return;
    }
    if (checker->check != NULL) {
        finish(pool, checker->check, checker->end);
    }
    free(checker->received.data);
    free(checker);
    if (--pool->checker_count == 0 && pool->closing) {
        free(pool);
    }
}

static void close_checker(Checker *checker) {
    set_idle(checker, false);
    checker->is_ending = true;
    uv_close((uv_handle_t *)&checker->process, on_closed);
    uv_close((uv_handle_t *)&checker->input, on_closed);
    uv_close((uv_handle_t *)&checker->output, on_closed);
    uv_close((uv_handle_t *)&checker->tick, on_closed);
}

static void on_exited(uv_process_t *process, int64_t status, int signal_number) {
    Checker *checker = process->data;
    if (!checker->is_ending || status != 0) {
        log_line("a checker ended with status %d and signal %d", (int)status, signal_number);
    }
    close_checker(checker);
}

static void take_answer(Checker *checker) {
    Check *check = checker->check;
    checker->check = NULL;
    check->message = checker->received;
    checker->received = (Text){0};
    uv_timer_stop(&checker->tick);
    if (check->item.state == FAIR_SLOW || checker->pool->idle_count >= QUICK_CHECKERS) {
        dismiss(checker);
    } else {
        set_idle(checker, true);
    }
    finish(checker->pool, check, CHECK_ANSWERED);
}

static void on_room_needed(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer) {
    static char room[64 << 10];
    (void)handle;
    (void)suggested;
    *buffer = uv_buf_init(room, sizeof room);
}

static void on_received(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
    Checker *checker = stream->data;
    if (count <= 0 || checker->is_ending) {
        return;
    }
    /* The empty message with which it starts is too short to be read in pieces. */
    size_t skipped = checker->is_ready ? 0 : sizeof(MessageSize);
    if (!checker->is_ready) {
        checker->is_ready = true;
        checker->cpu_before = cpu_milliseconds(checker);
    }
    if (checker->check != NULL && (size_t)count > skipped) {
        text_add_bytes(&checker->received, buffer->base + skipped, (size_t)count - skipped);
        if (message_is_whole(&checker->received)) {
            take_answer(checker);
        }
    }
}

/* /proc/self/exe is this very program, even once an upgrade has replaced its file. */
static int spawn(Checker *checker) {
    uv_file input[2] = {-1, -1};
    uv_file output[2] = {-1, -1};
    int input_code = uv_pipe(input, 0, 0);
    int output_code = uv_pipe(output, 0, 0);
    uv_stdio_container_t streams[] = {
        {.flags = UV_INHERIT_FD, .data.fd = input[0]},
        {.flags = UV_INHERIT_FD, .data.fd = output[1]},
        {.flags = UV_INHERIT_FD, .data.fd = STDERR_FILENO},
    };
    const uv_process_options_t options = {
        .file = "/proc/self/exe",
        .args = (char *[]){"lwfrd", CHECKER_COMMAND, NULL},
        .exit_cb = on_exited,
        .stdio_count = 3,
        .stdio = streams,
    };
    /* Without its pipes this fails, but sets up the handle all the same. */
    int code = uv_spawn(checker->pool->loop, &checker->process, &options);
    if (input_code == 0) {
        close(input[0]);
        uv_pipe_open(&checker->input, input[1]);
    }
    if (output_code == 0) {
        close(output[1]);
        uv_pipe_open(&checker->output, output[0]);
    }
    return input_code != 0 ? input_code : output_code != 0 ? output_code : code;
}

/* One that could not start is ending already. */
static Checker *start_checker(CheckPool *pool) {
    Checker *checker = memory_allocate(sizeof *checker);
    *checker = (Checker){
        .pool = pool,
        .process.data = checker,
        .input.data = checker,
        .output.data = checker,
        .tick.data = checker,
        .open_handles = 4,
        .end = CHECK_LOST,
    };
    pool->checker_count++;
    uv_pipe_init(pool->loop, &checker->input, 0);
    uv_pipe_init(pool->loop, &checker->output, 0);
    uv_timer_init(pool->loop, &checker->tick);
    int code = spawn(checker);
    if (code == 0) {
        uv_read_start((uv_stream_t *)&checker->output, on_room_needed, on_received);
        set_idle(checker, true);
    } else {
        log_line("cannot start a checker: %s", uv_strerror(code));
        close_checker(checker);
    }
    return checker;
}

static void slow_down(Checker *checker) {
    CheckPool *pool = checker->pool;
    Check *check = checker->check;
    int step = fair_queue_slow_beside(&check->item) == 0 ? FIRST_NICENESS : FURTHER_NICENESS;
    setpriority(PRIO_PROCESS, (id_t)checker->process.pid, getpriority(PRIO_PROCESS, 0) + step);
    uv_timer_set_repeat(&checker->tick, SLOW_TICK_MILLISECONDS);
    fair_queue_mark_slow(&pool->queue, &check->item);
    dispatch(pool);
    /* So that the next check need not wait for a process to start. */
    if (pool->idle_count == 0) {
        start_checker(pool);
    }
    check->slowed(check->context);
}

static void on_tick(uv_timer_t *handle) {
    Checker *checker = handle->data;
    const Check *check = checker->check;
    int64_t used = checker->is_ready ? cpu_milliseconds(checker) - checker->cpu_before : 0;
    if (check->item.state == FAIR_SLOW) {
        if (used >= check->cpu_seconds * 1000) {
            kill_checker(checker, CHECK_TOO_LONG);
        }
    } else if (used >= SLOW_CPU_MILLISECONDS ||
               uv_now(handle->loop) - check->item.started_at >= SLOW_MILLISECONDS) {
        slow_down(checker);
    }
}

static void dispatch(CheckPool *pool) {
    for (FairItem *item; (item = fair_queue_take(&pool->queue, uv_now(pool->loop))) != NULL;) {
        Check *check = item->data;
        Checker *checker = pool->idle_count > 0 ? LIST_FIRST(&pool->idle) : start_checker(pool);
        set_idle(checker, false);
        checker->check = check;
        check->checker = checker;
        if (!checker->is_ending) {
            checker->cpu_before = cpu_milliseconds(checker);
            send_message(checker, &check->message);
            uv_timer_start(&checker->tick, on_tick, SLOW_CPU_MILLISECONDS, QUICK_TICK_MILLISECONDS);
        }
    }
}

CheckPool *check_pool_open(uv_loop_t *loop) {
    CheckPool *pool = memory_allocate(sizeof *pool);
    pool->loop = loop;
    fair_queue_init(&pool->queue, limits);
    return pool;
}

void check_pool_run(CheckPool *pool, Check *check, const char *owner) {
    check->item.data = check;
    fair_queue_add(&pool->queue, &check->item, owner);
    dispatch(pool);
}

void check_pool_cancel(Check *check) {
    kill_checker(check->checker, CHECK_LOST);
}

void check_pool_close(CheckPool *pool) {
    pool->closing = true;
    while (pool->idle_count > 0) {
        dismiss(LIST_FIRST(&pool->idle));
    }
    if (pool->checker_count == 0) {
        free(pool);
    }
}
