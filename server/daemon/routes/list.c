/* The list of jobs. A page's cursor is the id at which it begins, so jobs that arrive meanwhile
 * neither shift nor repeat anything. */
#include <stdlib.h>
#include <string.h>

#include "server/daemon/jobs/search.h"
#include "server/daemon/limits.h"
#include "server/daemon/routes/storage.h"
#include "server/daemon/routes/view.h"

enum { DEFAULT_PAGE_JOBS = 50 };

typedef struct {
    SearchFilter filter;
    int64_t study, limit, cursor;
} Page;

static int find_page(Database *database, const Page *page, int64_t *ids) {
    SearchFilter filter = page->filter;
    int64_t newest = page->cursor;
    if (page->study != 0) {
        StudyRecord study;
        if (!study_read(database, page->study, &study)) {
            return 0;
        }
        filter.oldest = study.first_job;
        newest = study.last_job < newest ? study.last_job : newest;
    }
    return search_find(database, &filter, newest, ids, (int)page->limit + 1);
}

static void reply_page(Request *request) {
    const Page *page = request->state;
    Database *database = store_read_begin(request->service->store);
    int64_t ids[LIMIT_PAGE_JOBS + 1];
    int count = find_page(database, page, ids);

    Text text = {0};
    text_add(&text, "{\"jobs\":[");
    JobRecord job;
    for (int i = 0; i < count && i < page->limit && job_read(database, ids[i], &job); i++) {
        text_add(&text, i > 0 ? "," : "");
        view_add_job(&text, request->service, &job, NULL);
    }
    view_end_page(&text, count > page->limit ? ids[page->limit] : 0);
    if (route_end_read(request, database)) {
        reply_text(request, MHD_HTTP_OK, MEDIA_JSON, &text);
    }
    free(text.data);
}

static bool read_filter(Request *request, SearchFilter *filter) {
    const char *state_name = query_text(request, "state");
    if (state_name != NULL) {
        JobState state = job_state_named(state_name);
        if (state == JOB_STATE_COUNT) {
            reply_problem(request, MHD_HTTP_BAD_REQUEST,
                          "\"state\" is \"%.100s\", but must be queued, running, succeeded, failed "
                          "or cancelled.",
                          state_name);
            return false;
        }
        filter->state = job_state_names[state];
    }
    filter->tag = query_text(request, "tag");
    filter->owner = query_text(request, "owner");
    filter->name = query_text(request, "q");
    if (filter->name != NULL && strlen(filter->name) > LIMIT_SEARCH_BYTES) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "\"q\" is longer than %d bytes.",
                      LIMIT_SEARCH_BYTES);
        return false;
    }
    return true;
}

void handle_list(Request *request) {
    Page *page = request_keep(request, sizeof *page, NULL);
    *page = (Page){.limit = DEFAULT_PAGE_JOBS, .cursor = INT64_MAX};
    if (read_filter(request, &page->filter) &&
        query_integer(request, "study", 1, INT64_MAX, &page->study) &&
        query_integer(request, "limit", 1, LIMIT_PAGE_JOBS, &page->limit) &&
        query_integer(request, "cursor", 1, INT64_MAX, &page->cursor)) {
        request_work(request, reply_page, NULL);
    }
}
