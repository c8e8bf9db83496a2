/* Reading studies: one with its table, or a list. */
#include "server/daemon/routes/study.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/daemon/limits.h"
#include "server/daemon/routes/view.h"
#include "server/daemon/studies/csv.h"

enum { DEFAULT_PAGE_STUDIES = 50, SLICE_NANOSECONDS = 20000000 };

uint64_t route_slice_end(void) {
    return uv_hrtime() + SLICE_NANOSECONDS;
}

void route_next_slice(Request *request, Step *slice, Step *next) {
    if (request_should_end(request)) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "Nothing was stored, because the service is stopping.");
    } else {
        request_work(request, slice, next);
    }
}

void route_reply_no_study(Request *request, int64_t id) {
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no study %" PRId64 ".", id);
}

static bool end_study_read(Request *request, int64_t id, Database *database, bool found) {
    if (!route_end_read(request, database)) {
        return false;
    }
    if (!found) {
        route_reply_no_study(request, id);
    }
    return found;
}

bool route_find_study(Request *request, int64_t id, StudyRecord *study) {
    Database *database = store_read_begin(request->service->store);
    return end_study_read(request, id, database, study_read(database, id, study));
}

static void reply_json_now(Request *request) {
    const StudyReply *reply = request->state;
    Database *database = store_read_begin(request->service->store);
    StudyRecord study;
    Table table = {0};
    Text text = {0};
    bool found = study_read(database, request->id, &study) &&
                 (!reply->with_rows || table_open(&table, database, &study));
    if (found) {
        view_add_study(&text, request->service, &study, reply->with_rows ? &table : NULL);
        text_add(&text, "\n");
    }
    table_clear(&table);
    if (!end_study_read(request, request->id, database, found)) {
        free(text.data);
        return;
    }
    reply_text(request, reply->status, MEDIA_JSON, &text);
    if (reply->status == MHD_HTTP_CREATED) {
        json_t *link = view_study_link(request->service, request->id);
        reply_header(request, MHD_HTTP_HEADER_LOCATION, json_string_value(link));
        json_decref(link);
    }
}

static void reply_csv_now(Request *request) {
    Database *database = store_read_begin(request->service->store);
    StudyRecord study;
    Table table = {0};
    Text text = {0};
    bool found = study_read(database, request->id, &study) && table_open(&table, database, &study);
    bool fits = found && csv_add_table(&text, &table);
    table_clear(&table);
    found = end_study_read(request, request->id, database, found);
    if (found && fits) {
        char disposition[80];
        snprintf(disposition, sizeof disposition, "attachment; filename=\"study-%" PRId64 ".csv\"",
                 request->id);
        reply_text(request, MHD_HTTP_OK, "text/csv; charset=utf-8", &text);
        reply_header(request, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
    } else if (found) {
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "The results need more than %d columns. Read the study as JSON.",
                      LIMIT_STUDY_COLUMNS);
    }
    free(text.data);
}

static void on_change(void *context, Change change) {
    Request *request = context;
    if (change.study == request->id && change.kind == CHANGE_ENDED) {
        request_wake_soon(request);
    }
}

static void on_woken(Request *request) {
    StudyReply *reply = request->state;
    changes_forget(&reply->listener);
    reply->seconds -= (double)(uv_now(request->service->loop) - reply->slept_at) / 1e3;
    route_reply_study(request);
}

/* Changes are announced on the loop, so none can slip in between the look and the listening. */
void route_reply_study(Request *request) {
    StudyReply *reply = request->state;
    StudyRecord study;
    if (!route_find_study(request, request->id, &study)) {
        return;
    }
    if (reply->seconds <= 0 || job_state_is_final(study.state) || request_should_end(request)) {
        request_work(request, reply->as_csv ? reply_csv_now : reply_json_now, NULL);
        return;
    }
    reply->slept_at = uv_now(request->service->loop);
    reply->listener = (Listener){.job = CHANGES_EVERY_JOB, .hear = on_change, .context = request};
    changes_listen(&request->service->changes, &reply->listener);
    request_sleep(request, reply->seconds, on_woken);
}

bool route_prepare_study_reply(Request *request, StudyReply *reply, unsigned status) {
    *reply = (StudyReply){.status = status, .with_rows = true};
    return query_number(request, "wait", 0, LIMIT_WAIT_SECONDS, &reply->seconds) &&
           query_boolean(request, "rows", &reply->with_rows);
}

static void begin_reply(Request *request, bool as_csv) {
    StudyReply *reply = request_keep(request, sizeof *reply, NULL);
    if (route_prepare_study_reply(request, reply, MHD_HTTP_OK)) {
        reply->as_csv = as_csv;
        route_reply_study(request);
    }
}

void handle_study(Request *request) {
    begin_reply(request, false);
}

void handle_study_table(Request *request) {
    begin_reply(request, true);
}

typedef struct {
    int64_t limit, cursor;
} Page;

static void reply_page(Request *request) {
    const Page *page = request->state;
    Database *database = store_read_begin(request->service->store);
    Text text = {0};
    text_add(&text, "{\"studies\":[");
    int64_t id = study_newest(database, page->cursor);
    StudyRecord study;
    for (int i = 0; i < page->limit && study_read(database, id, &study); i++) {
        text_add(&text, i > 0 ? "," : "");
        view_add_study(&text, request->service, &study, NULL);
        id = study_newest(database, id - 1);
    }
    view_end_page(&text, id);
    if (route_end_read(request, database)) {
        reply_text(request, MHD_HTTP_OK, MEDIA_JSON, &text);
    }
    free(text.data);
}

void handle_study_list(Request *request) {
    Page *page = request_keep(request, sizeof *page, NULL);
    *page = (Page){.limit = DEFAULT_PAGE_STUDIES, .cursor = INT64_MAX};
    if (query_integer(request, "limit", 1, LIMIT_PAGE_JOBS, &page->limit) &&
        query_integer(request, "cursor", 1, INT64_MAX, &page->cursor)) {
        request_work(request, reply_page, NULL);
    }
}
