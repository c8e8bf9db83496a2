/* Reading studies: one with its table, or a list. */
#include "server/daemon/routes/study.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/daemon/http/download.h"
#include "server/daemon/limits.h"
#include "server/daemon/routes/routes.h"
#include "server/daemon/routes/study_table.h"
#include "server/daemon/routes/view.h"
#include "server/daemon/studies/csv.h"

enum { DEFAULT_PAGE_STUDIES = 50 };

bool route_find_study(Request *request, int64_t id, StudyRecord *study) {
    Database *database = store_read_begin(request->service->store);
    return subject_end_read(request, database, study_read(database, id, study), "study", id);
}

static void write_json(Request *request, const StudyRecord *study, const Table *table, Text *text) {
    view_add_study(text, request->service, study, table);
}

static void reply_without_rows(Request *request) {
    Database *database = store_read_begin(request->service->store);
    StudyRecord study;
    Text text = {0};
    bool found = study_read(database, request->id, &study);
    if (found) {
        write_json(request, &study, NULL, &text);
    }
    if (subject_end_read(request, database, found, "study", request->id)) {
        subject_reply_json(request, &text);
    }
    free(text.data);
}

void route_reply_study_now(Request *request) {
    static const TableForm form = {write_json, subject_reply_json};
    const SubjectReply *reply = request->state;
    if (reply->with_rows) {
        route_reply_table(request, &form);
    } else {
        request_work(request, reply_without_rows, NULL);
    }
}

void route_write_study_csv(Request *request, const StudyRecord *study, const Table *table,
                           Text *text) {
    (void)request;
    (void)study;
    if (!csv_add_table(text, table)) {
        free(text->data);
        *text = (Text){0};
    }
}

static void reply_csv(Request *request, Text *text) {
    if (text->size == 0) {
        reply_problem(request, MHD_HTTP_CONFLICT,
                      "The results need more than %d columns. Read the study as JSON.",
                      LIMIT_STUDY_COLUMNS);
        return;
    }
    char name[48];
    snprintf(name, sizeof name, "study-%" PRId64 ".csv", request->id);
    reply_text(request, MHD_HTTP_OK, "text/csv; charset=utf-8", text);
    download_name(request, name);
}

static void reply_csv_now(Request *request) {
    static const TableForm form = {route_write_study_csv, reply_csv};
    route_reply_table(request, &form);
}

void handle_study_table(Request *request) {
    SubjectReply *reply = request_keep(request, sizeof *reply, NULL);
    if (subject_prepare_reply(request, reply, MHD_HTTP_OK)) {
        reply->reply_now = reply_csv_now;
        subject_reply(request);
    }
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

void handle_read_study(Request *request) {
    SubjectReply *reply = subject_keep(request, sizeof *reply);
    if (subject_prepare_reply(request, reply, MHD_HTTP_OK)) {
        subject_reply(request);
    }
}
