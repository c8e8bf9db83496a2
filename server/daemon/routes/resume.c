/* Resuming a job, or a study's failed and cancelled members. Each is checked anew. */
#include <inttypes.h>
#include <stdlib.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/routes/admission.h"
#include "server/daemon/routes/control.h"
#include "server/daemon/routes/study.h"

typedef struct {
    Control control;
    json_t *resources;
    JobDraft *drafts;
    int total, checked;
    bool full;
} Resumption;

static void clear_resumption(void *state) {
    Resumption *resumption = state;
    for (int i = 0; i < resumption->checked; i++) {
        job_draft_clear(&resumption->drafts[i]);
    }
    free(resumption->drafts);
    json_decref(resumption->resources);
    resumption->drafts = NULL;
    resumption->resources = NULL;
    resumption->checked = 0;
}

static void answer(Request *request) {
    Resumption *resumption = request->state;
    clear_resumption(resumption);
    if (resumption->full) {
        admission_reply_full(request, resumption->control.subject.resumable);
    } else {
        control_answer(request);
    }
}

static void prepare(Request *request) {
    Resumption *resumption = request->state;
    const Subject *subject = &resumption->control.subject;
    Database *database = store_read_begin(request->service->store);
    resumption->full = control_rule(request, database) && subject->is_study &&
                       !admission_has_room(request, database, subject->resumable);
    if (!route_end_read(request, database) || !control_was_allowed(request)) {
        return;
    }
    if (resumption->full) {
        admission_reply_full(request, subject->resumable);
        return;
    }
    resumption->resources = admission_read_resources(request);
    resumption->total = (int)(subject->last_job - subject->first_job + 1);
    resumption->drafts = memory_allocate((size_t)resumption->total * sizeof *resumption->drafts);
}

static void name_job(json_t *mistakes, int64_t job) {
    for (size_t i = 0; i < json_array_size(mistakes); i++) {
        json_t *mistake = json_array_get(mistakes, i);
        const char *message = json_string_value(json_object_get(mistake, "message"));
        json_object_set_new(mistake, "message",
                            json_sprintf("in job %" PRId64 ": %s", job, message));
    }
}

static void check_member(Request *request, Database *database, int member, LwfrMistakes *mistakes) {
    const Resumption *resumption = request->state;
    const Subject *subject = &resumption->control.subject;
    JobRecord record;
    if (!job_read(database, subject->first_job + member, &record) ||
        !job_state_is_resumable(record.state)) {
        return;
    }
    json_t *spec = json_loads(job_read_spec(database, record.id), 0, NULL);
    admission_amend(spec, resumption->resources);
    LwfrJob *job = admission_check(request, spec, mistakes);
    if (job != NULL) {
        resumption->drafts[member] = job_draft_make(job, NULL);
    }
    if (subject->is_study) {
        name_job(mistakes->list, record.id);
    }
    lwfr_job_destroy(job);
    json_decref(spec);
}

static void check_slice(Request *request) {
    Resumption *resumption = request->state;
    Database *database = store_read_begin(request->service->store);
    LwfrMistakes mistakes = {0};
    uint64_t end = route_slice_end();
    while (resumption->checked < resumption->total && !lwfr_mistakes_any(&mistakes) &&
           uv_hrtime() < end) {
        check_member(request, database, resumption->checked++, &mistakes);
    }
    if (!route_end_read(request, database)) {
        json_decref(mistakes.list);
    } else if (lwfr_mistakes_any(&mistakes)) {
        admission_refuse_as(request, subject_noun(request),
                            mistakes.no_memory ? LWFR_JOB_NO_MEMORY : LWFR_JOB_INVALID,
                            mistakes.list);
    }
}

static void resume(Transaction *transaction, void *context) {
    Request *request = context;
    Resumption *resumption = request->state;
    const Subject *subject = &resumption->control.subject;
    bool allowed = control_rule(request, transaction->database);
    resumption->full =
        allowed && !admission_has_room(request, transaction->database, subject->resumable);
    if (!allowed || resumption->full) {
        return;
    }
    if (subject->is_study) {
        study_resume(transaction, &subject->study, resumption->drafts);
    } else if (resumption->drafts->spec != NULL) {
        job_resume(transaction, request->id, resumption->drafts);
    }
}

static void go_on(Request *request) {
    const Resumption *resumption = request->state;
    if (resumption->checked < resumption->total) {
        route_next_slice(request, check_slice, go_on);
    } else {
        route_write(request, resume, answer);
    }
}

void handle_resume(Request *request) {
    Resumption *resumption = request_keep(request, sizeof *resumption, clear_resumption);
    if (control_begin(request, &resumption->control, NEEDS_RESUMABLE)) {
        request_work(request, prepare, go_on);
    }
}
