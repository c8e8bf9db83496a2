/* A study's table and the files of all its members, as one zip archive. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/daemon/routes/archive.h"
#include "server/daemon/routes/study_table.h"

typedef struct {
    SubjectReply reply;
    int64_t first_job, last_job;
    Archive *archive;
} StudyArchive;

static void clear(void *state) {
    archive_destroy(((StudyArchive *)state)->archive);
}

/* A member has no folder before it starts, or once it is deleted. But what is left of a study or a
 * member that is deleted while it is being packed must not pass for all of it. */
static bool may_lack(Request *request, int64_t job, bool whole_folder) {
    Database *database = store_read_begin(request->service->store);
    StudyRecord study;
    JobRecord member;
    bool exists = job_read(database, job, &member);
    bool may = whole_folder ? !exists || member.state != JOB_SUCCEEDED : exists;
    may = may && study_read(database, request->id, &study);
    return route_end_read(request, database) && may;
}

static void pack(Request *request) {
    archive_continue(request, ((StudyArchive *)request->state)->archive);
}

static void refill(Request *request) {
    request_work(request, pack, NULL);
}

static void write_table(Request *request, const StudyRecord *study, const Table *table,
                        Text *text) {
    StudyArchive *state = request->state;
    state->first_job = study->first_job;
    state->last_job = study->last_job;
    route_write_study_csv(request, study, table, text);
}

static void reply_archive(Request *request, Text *table) {
    StudyArchive *state = request->state;
    char name[48];
    char prefix[48];
    snprintf(name, sizeof name, "study-%" PRId64, request->id);
    snprintf(prefix, sizeof prefix, "study-%" PRId64 "/", request->id);
    state->archive = archive_reply(request, &(ArchivePlan){.name = name,
                                                           .prefix = prefix,
                                                           .first_job = state->first_job,
                                                           .last_job = state->last_job,
                                                           .may_lack = may_lack,
                                                           .refill = refill});
    if (state->archive != NULL && table->size > 0) {
        archive_add_text(state->archive, "table.csv", table);
    }
    free(table->data);
}

void handle_study_archive(Request *request) {
    static const TableForm form = {write_table, reply_archive};
    request_keep(request, sizeof(StudyArchive), clear);
    route_reply_table(request, &form);
}
