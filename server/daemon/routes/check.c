#include "server/daemon/routes/check.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/executors/executor.h"
#include "server/daemon/limits.h"
#include "server/daemon/routes/subject.h"

static RouteCheck *check_of(const Request *request) {
    return &((SubjectReply *)request->state)->check;
}

static CheckLimits limits_for(const Request *request) {
    const Options *options = &request->service->options;
    bool is_capped = request->role != ROLE_ADMIN;
    CheckLimits limits = {
        .slots = options->slots,
        .memory = options->max_memory,
        .output = options->max_output,
        .free_bytes = progress_occupancy(&request->service->progress).free_bytes,
        .wall_seconds = is_capped ? options->max_wall_seconds : 0,
        .priority = is_capped ? options->max_priority : INT64_MAX,
        .queue = options->max_queue,
        .own_queue = is_capped ? options->max_queue_per_user : INT64_MAX,
    };
    snprintf(limits.executor, sizeof limits.executor, "%s", options->executor->name);
    return limits;
}

Text *route_check_prepare(Request *request, CheckKind kind, const Text *body) {
    RouteCheck *check = check_of(request);
    route_check_clear(check);
    check->kind = kind;
    const CheckHead head = {kind, subject_is_study(request), limits_for(request)};
    Text *message = &check->check.message;
    message_add(message, &head, sizeof head);
    message_add_text(message, request->service->data.jobs);
    message_add(message, body->data, body->size);
    request_drop_body(request);
    return message;
}

/* The detail repeats the first mistake, for clients that show nothing else. */
static void refuse(Request *request, const char *noun, LwfrVerdict verdict, json_t *mistakes) {
    if (verdict == LWFR_JOB_NO_MEMORY) {
        json_decref(mistakes);
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "There is not enough memory to read the %s.", noun);
        return;
    }
    unsigned status =
        verdict == LWFR_JOB_MALFORMED ? MHD_HTTP_BAD_REQUEST : MHD_HTTP_UNPROCESSABLE_CONTENT;
    const json_t *first = json_array_get(mistakes, 0);
    const char *pointer = json_string_value(json_object_get(first, "pointer"));
    const char *message = json_string_value(json_object_get(first, "message"));
    size_t count = json_array_size(mistakes);
    const char *place = *pointer != '\0' ? " at " : "";
    char *detail =
        count == 1 ? memory_format("The %s has a mistake%s%s: %s", noun, place, pointer, message)
                   : memory_format("The %s has %zu mistakes, the first%s%s: %s", noun, count, place,
                                   pointer, message);
    reply_mistakes(request, status, detail, mistakes);
    free(detail);
}

static void refuse_as_too_long(Request *request, const RouteCheck *check) {
    LwfrMistakes mistakes = {0};
    lwfr_mistakes_add(&mistakes, "",
                      "checking it was stopped after %" PRId64
                      " seconds of processor time (--check-seconds); use cheaper formulas%s",
                      check->check.cpu_seconds,
                      subject_is_study(request) ? ", or split the study" : "");
    refuse(request, subject_noun(request), LWFR_JOB_INVALID, memory_require(mistakes.list));
}

static void conclude(Request *request) {
    RouteCheck *check = check_of(request);
    if (check->end == CHECK_ANSWERED) {
        check->answer = answer_read(&check->check.message);
    }
    bool accepted = check->end == CHECK_ANSWERED && check->answer.verdict == LWFR_JOB_ACCEPTED;
    /* A stored job is shown even if it could not be evaluated. */
    if (accepted || check->kind == CHECK_EVALUATE) {
        check->answer.json = accepted ? check->answer.json : NULL;
        check->next(request);
    } else if (check->end == CHECK_ANSWERED) {
        refuse(request, subject_noun(request), check->answer.verdict,
               json_loads(check->answer.json, 0, NULL));
    } else if (check->end == CHECK_TOO_LONG) {
        refuse_as_too_long(request, check);
    } else {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "Nothing was stored, because %s.",
                      request_should_end(request)
                          ? "the service is stopping"
                          : "the process that checks it failed, perhaps for lack of memory");
    }
}

static void on_done(void *context, CheckEnd end) {
    Request *request = context;
    RouteCheck *check = check_of(request);
    check->end = end;
    check->is_done = true;
    if (request_is_asleep(request)) {
        request_wake(request);
    } else {
        request_continue(request, conclude);
    }
}

/* Only a request that sleeps is told that its client has hung up, or that the daemon stops. */
static void await_slow_check(Request *request) {
    RouteCheck *check = check_of(request);
    if (check->is_done) {
        conclude(request);
    } else if (request_should_end(request)) {
        request_defer(request);
        check_pool_cancel(&check->check);
    } else {
        request_sleep(request, LIMIT_WAIT_SECONDS, await_slow_check);
    }
}

static void on_slowed(void *request) {
    request_continue(request, await_slow_check);
}

void route_check_run(Request *request, Step *next) {
    RouteCheck *check = check_of(request);
    check->next = next;
    check->check.cpu_seconds = request->service->options.check_seconds *
                               (subject_is_study(request) ? LIMIT_STUDY_CHECK_FACTOR : 1);
    check->check.slowed = on_slowed;
    check->check.done = on_done;
    check->check.context = request;
    request_defer(request);
    check_pool_run(request->service->checks, &check->check, request->user);
}

void route_check_body(Request *request, CheckKind kind, Step *next) {
    route_check_prepare(request, kind, &request->body);
    route_check_run(request, next);
}

void route_check_clear(RouteCheck *check) {
    answer_clear(&check->answer);
    free(check->check.message.data);
    *check = (RouteCheck){0};
}
