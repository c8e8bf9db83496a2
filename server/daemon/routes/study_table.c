/*     read_table --> reply
 *       |    ^
 *       v    +------------------------------------------------+
 *     take_turn --> prepare_worker --> read_answers --> keep --+
 *                         ^                              |
 *                         +---- while pairs are left ----+
 *
 * One request at a time compares for a study, so no pair is compared twice, and one study cannot
 * take all the subprocesses. What it finds serves its own reply even if the database cannot keep
 * it. */
#include "server/daemon/routes/study_table.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "api/strict.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/executors/executor.h"
#include "server/daemon/studies/estimates.h"

/* Beside their folders, the worker's words are the program, its command and the closing NULL. */
enum { PAIRS_AT_ONCE = SUBPROCESS_MAX_WORDS - 4 };

#define TURN_SECONDS 0.05

typedef struct TableReply {
    Request *request;
    const TableForm *form;
    json_t *fresh; /* as estimates_make takes it */
    bool has_compared, must_end;
    JobPair *pairs;
    int pair_count, first, end; /* the worker has those from `first` to before `end` */
    Subprocess worker;
    LwfrError failure; /* if the worker cannot be started */
    LIST_ENTRY(TableReply) link;
} TableReply;

static TableReply *reply_of(const Request *request) {
    return ((const SubjectReply *)request->state)->table;
}

/* Members of a study that is still running may keep ending, so its table does not wait for all. */
static bool wants_comparing(const TableReply *reply, const StudyRecord *study, const Table *table) {
    return table->uncompared_count > 0 && !reply->must_end &&
           (!reply->has_compared || job_state_is_final(study->state));
}

static void read_table(Request *request) {
    TableReply *reply = reply_of(request);
    Database *database = store_read_begin(request->service->store);
    StudyRecord study;
    Table table = {0};
    Text text = {0};
    bool found = study_read(database, request->id, &study) && table_open(&table, database, &study);
    if (found) {
        estimates_make(&table, reply->fresh);
    }
    bool compares = found && wants_comparing(reply, &study, &table);
    free(reply->pairs);
    reply->pairs = table.uncompared;
    reply->pair_count = table.uncompared_count;
    table.uncompared = NULL;
    if (found && !compares) {
        reply->form->write(request, &study, &table, &text);
    }
    table_clear(&table);
    if (!subject_end_read(request, database, found, "study", request->id)) {
        free(text.data);
    } else if (compares) {
        return;
    } else {
        reply->form->reply(request, &text);
    }
    json_decref(reply->fresh);
    free(reply->pairs);
    free(reply);
}

static Step take_turn, compare_next;

static void read_again(Request *request) {
    reply_of(request)->must_end = request_should_end(request);
    request_work(request, read_table, take_turn);
}

/* Takes the pairs that follow on one another, from the first that is left. */
static void prepare_worker(Request *request) {
    TableReply *reply = reply_of(request);
    const DataFolder *data = &request->service->data;
    char **word = reply->worker.words;
    *word++ = executor_find_worker(&reply->failure);
    *word++ = memory_format("compare");
    *word++ = folder_path(data, reply->pairs[reply->first].coarse);
    do {
        *word++ = folder_path(data, reply->pairs[reply->end++].fine);
    } while (reply->end < reply->pair_count && reply->end - reply->first < PAIRS_AT_ONCE &&
             reply->pairs[reply->end].coarse == reply->pairs[reply->end - 1].fine);
    reply->worker.output = memfd_create("differences", MFD_CLOEXEC);
    reply->worker.complaints = memfd_create("complaints", MFD_CLOEXEC);
    if (reply->worker.output < 0 || reply->worker.complaints < 0) {
        lwfr_fail(&reply->failure, LWFR_STORAGE, "%s", strerror(errno));
    }
}

static json_t *explain_failure(const TableReply *reply) {
    char complaint[LWFR_MESSAGE_SIZE] = "";
    if (pread(reply->worker.complaints, complaint, sizeof complaint - 1, strlen("lwfr: ")) <= 0) {
        snprintf(complaint, sizeof complaint, "%s",
                 reply->failure.status != LWFR_OK ? reply->failure.message
                                                  : "the worker ended early");
    }
    complaint[strcspn(complaint, "\n")] = '\0';
    char *sentence = memory_format("The meshes cannot be compared: %s.", complaint);
    json_t *failure = memory_require(lwfr_strict_text(sentence));
    free(sentence);
    return failure;
}

static void read_answers(Request *request) {
    TableReply *reply = reply_of(request);
    Subprocess *worker = &reply->worker;
    FILE *lines = lseek(worker->output, 0, SEEK_SET) == 0
                      ? memory_require(fdopen(worker->output, "r"))
                      : NULL;
    for (int i = reply->first; i < reply->end; i++) {
        json_t *answer = lines != NULL ? json_loadf(lines, JSON_DISABLE_EOF_CHECK, NULL) : NULL;
        char key[PAIR_KEY_SIZE];
        estimates_name_pair(reply->pairs[i], key);
        json_object_set_new(reply->fresh, key, answer != NULL ? answer : explain_failure(reply));
    }
    if (lines != NULL) {
        fclose(lines);
    }
    close(worker->complaints);
    for (int i = 0; i < SUBPROCESS_MAX_WORDS; i++) {
        free(worker->words[i]);
    }
}

/* A failure is not kept, since its cause may pass. */
static void keep(Transaction *transaction, void *context) {
    const TableReply *reply = context;
    for (int i = reply->first; i < reply->end; i++) {
        char key[PAIR_KEY_SIZE];
        estimates_name_pair(reply->pairs[i], key);
        const json_t *answer = json_object_get(reply->fresh, key);
        if (json_is_object(answer)) {
            Text text = {0};
            text_add_json(&text, answer, 0);
            differences_keep(transaction, reply->pairs[i], text.data);
            free(text.data);
        }
    }
}

static void on_kept(void *context, const LwfrError *failure) {
    TableReply *reply = context;
    for (int i = reply->first; failure == NULL && i < reply->end; i++) {
        char key[PAIR_KEY_SIZE];
        estimates_name_pair(reply->pairs[i], key);
        if (json_is_object(json_object_get(reply->fresh, key))) {
            json_object_del(reply->fresh, key);
        }
    }
    request_continue(reply->request, compare_next);
}

static void begin_keeping(Request *request) {
    request_defer(request);
    store_write(request->service->store, keep, on_kept, reply_of(request));
}

static void after_worker(Request *request) {
    request_work(request, read_answers, begin_keeping);
}

static void on_worker_done(Subprocess *worker) {
    request_continue(worker->context, after_worker);
}

static void start_worker(Request *request) {
    TableReply *reply = reply_of(request);
    if (reply->failure.status != LWFR_OK) {
        after_worker(request);
        return;
    }
    request_defer(request);
    subprocess_enqueue(&request->service->comparisons.queue, request->service->loop,
                       &reply->worker);
}

static void compare_next(Request *request) {
    TableReply *reply = reply_of(request);
    if (reply->end == reply->pair_count || request_should_end(request)) {
        LIST_REMOVE(reply, link);
        read_again(request);
        return;
    }
    reply->first = reply->end;
    reply->worker = (Subprocess){.done = on_worker_done, .context = request};
    reply->failure.status = LWFR_OK;
    request_work(request, prepare_worker, start_worker);
}

static bool is_being_compared(const Request *request) {
    const TableReply *other = NULL;
    LIST_FOREACH(other, &request->service->comparisons.under_way, link) {
        if (other->request->id == request->id) {
            return true;
        }
    }
    return false;
}

static void await_turn(Request *request) {
    if (is_being_compared(request) && !request_should_end(request)) {
        request_sleep(request, TURN_SECONDS, await_turn);
    } else {
        read_again(request);
    }
}

static void take_turn(Request *request) {
    TableReply *reply = reply_of(request);
    if (is_being_compared(request)) {
        await_turn(request);
        return;
    }
    LIST_INSERT_HEAD(&request->service->comparisons.under_way, reply, link);
    reply->has_compared = true;
    reply->end = 0;
    compare_next(request);
}

void route_reply_table(Request *request, const TableForm *form) {
    TableReply *reply = memory_allocate(sizeof *reply);
    *reply = (TableReply){.request = request, .form = form, .fresh = memory_require(json_object())};
    ((SubjectReply *)request->state)->table = reply;
    read_again(request);
}
