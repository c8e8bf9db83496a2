/* lwfrd: opens its parts, runs the loop, and on SIGTERM or SIGINT closes them in order. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server/daemon/base/capacity.h"
#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/checks/checker.h"
#include "server/daemon/checks/pool.h"
#include "server/daemon/executors/executor.h"
#include "server/daemon/executors/kernels.h"
#include "server/daemon/http/access.h"
#include "server/daemon/http/server.h"
#include "server/daemon/jobs/folder.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/jobs/removal.h"
#include "server/daemon/routes/routes.h"
#include "server/daemon/scheduler/scheduler.h"
#include "server/daemon/store/path.h"
#include "server/daemon/tokens/command.h"
#include "server/daemon/upkeep/command.h"
#include "server/daemon/upkeep/copy.h"
#include "server/daemon/upkeep/retention.h"
#include "solver/try.h"

static const int stop_signals[] = {SIGTERM, SIGINT};
enum { STOP_SIGNAL_COUNT = sizeof stop_signals / sizeof *stop_signals };

static const struct {
    const char *name;
    int (*run)(int count, char **words);
} commands[] = {{"token", token_command},
                {"backup", backup_command},
                {"restore", restore_command},
                {CHECKER_COMMAND, checker_command}};

typedef struct {
    Service service;
    Scheduler *scheduler;
    HttpServer *http;
    Retention *retention;
    uv_signal_t signals[STOP_SIGNAL_COUNT];
    int closing_parts;
} Daemon;

/* These close last, since the other parts use them until they are closed. */
static void close_shared_parts(void *context) {
    Daemon *daemon = context;
    check_pool_close(daemon->service.checks);
    thread_pool_close(daemon->service.request_threads);
    thread_pool_close(daemon->service.job_threads);
    access_close(&daemon->service);
    store_close(daemon->service.store);
    for (int i = 0; i < STOP_SIGNAL_COUNT; i++) {
        uv_close((uv_handle_t *)&daemon->signals[i], NULL);
    }
}

static void on_part_closed(void *context) {
    Daemon *daemon = context;
    if (--daemon->closing_parts == 0) {
        removal_await_all(&daemon->service, close_shared_parts, daemon);
    }
}

static void stop(Daemon *daemon) {
    if (daemon->service.stopping) {
        return;
    }
    daemon->service.stopping = true;
    daemon->closing_parts =
        1 + (daemon->http != NULL) + (daemon->scheduler != NULL) + (daemon->retention != NULL);
    if (daemon->http != NULL) {
        http_close(daemon->http, on_part_closed, daemon);
    }
    if (daemon->scheduler != NULL) {
        scheduler_close(daemon->scheduler, on_part_closed, daemon);
    }
    if (daemon->retention != NULL) {
        retention_close(daemon->retention, on_part_closed, daemon);
    }
    on_part_closed(daemon);
}

static void on_signal(uv_signal_t *handle, int number) {
    (void)number;
    stop(handle->data);
}

/* The folders may be ahead of the database, if that was restored or removed. A new job must not
 * take such a folder, for it would be taken for the run there. */
static void skip_used_ids(Transaction *transaction, void *context) {
    const Service *service = context;
    job_reserve_ids(transaction, folder_greatest_id(&service->data));
}

static LwfrStatus open_store(Service *service, LwfrError *error) {
    LWFR_TRY(copy_refuse_unfinished(service->options.data, error));
    LWFR_TRY(folder_open_data(&service->data, service->options.data, error));
    kernels_choose_cache(service->data.path, service->options.executor->is_remote);
    char *path = path_of_database(service->data.path);
    service->store = store_open(service->loop, path, &service->changes, error);
    free(path);
    if (service->store == NULL) {
        return error->status;
    }
    return store_write_at_start(service->store, skip_used_ids, service, error);
}

static LwfrStatus start(Daemon *daemon, LwfrError *error) {
    Service *service = &daemon->service;
    Address *address = &service->options.listen;
    LWFR_TRY(access_check_early(service, error));
    LWFR_TRY(capacity_claim_files(&service->options.max_connections, error));
    LWFR_TRY(open_store(service, error));
    LWFR_TRY(access_open(service, error));
    daemon->scheduler = scheduler_open(service, error);
    if (daemon->scheduler == NULL) {
        return error->status;
    }
    daemon->http = http_open(service->loop, service, routes, address, error);
    if (daemon->http == NULL || scheduler_start(daemon->scheduler, error) != LWFR_OK) {
        return error->status;
    }
    removal_begin_all(service, NULL, NULL);
    daemon->retention = retention_open(service);
    char text[ADDRESS_TEXT_SIZE];
    address_format(address, text);
    printf("listening on %s://%s\n", service->options.tls_cert != NULL ? "https" : "http", text);
    fflush(stdout);
    return LWFR_OK;
}

static void *allocate_for_json(size_t size) {
    return memory_require(malloc(size));
}

int main(int argc, char **argv) {
    json_set_alloc_funcs(allocate_for_json, free);
    for (size_t i = 0; argc > 1 && i < sizeof commands / sizeof *commands; i++) {
        if (strcmp(argv[1], commands[i].name) == 0) {
            /* getopt starts its complaints with the first word. */
            argv[1] = argv[0];
            return commands[i].run(argc - 1, argv + 1);
        }
    }
    Daemon daemon = {0};
    Service *service = &daemon.service;
    OptionsVerdict verdict = options_read(&service->options, argc, argv);
    if (verdict != OPTIONS_SERVE) {
        return verdict == OPTIONS_ANSWERED ? EXIT_SUCCESS : EXIT_BAD_USAGE;
    }
    /* Either would end the daemon over a write that it can report as failed. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    json_object_seed(0);
    /* Counting its memory would put one lock around every allocation of every connection. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);

    service->started_at = time(NULL);
    service->loop = memory_require(uv_default_loop());
    service->request_threads = thread_pool_open(service->loop);
    service->job_threads = thread_pool_open(service->loop);
    service->checks = check_pool_open(service->loop);
    service->progress =
        (ProgressBoard){.changes = &service->changes, .mutex = PTHREAD_MUTEX_INITIALIZER};
    for (int i = 0; i < STOP_SIGNAL_COUNT; i++) {
        daemon.signals[i].data = &daemon;
        uv_signal_init(service->loop, &daemon.signals[i]);
        uv_signal_start(&daemon.signals[i], on_signal, stop_signals[i]);
    }

    LwfrError error;
    LwfrStatus status = start(&daemon, &error);
    if (status != LWFR_OK) {
        log_line("%s", error.message);
        stop(&daemon);
    }
    uv_run(service->loop, UV_RUN_DEFAULT);
    uv_loop_close(service->loop);
    folder_close_data(&service->data);
    return options_exit_status(status);
}
