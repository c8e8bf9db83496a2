/* Validating a study, and submitting it. Every member is checked before any is stored. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/daemon/base/memory.h"
#include "server/daemon/jobs/lifecycle.h"
#include "server/daemon/routes/admission.h"
#include "server/daemon/routes/key.h"
#include "server/daemon/routes/study.h"
#include "server/daemon/studies/plan.h"
#include "server/daemon/studies/table.h"

/* All that is let go once the study is stored, since the request may go on to wait for a day. */
typedef struct {
    Plan plan;
    JobDraft *members;
    int checked;
    size_t bytes;
    LwfrEstimate estimate;
    json_t *cells;
    const GridAxis *mesh;
    char *job_text, *vary_text, *varied_text, *cells_text;
} Expansion;

typedef struct {
    SubjectReply reply;
    SubmitKey key;
    Expansion expansion;
    bool only_validate;
} Submission;

static void clear_submission(void *state) {
    Expansion *expansion = &((Submission *)state)->expansion;
    for (int i = 0; i < expansion->checked; i++) {
        job_draft_clear(&expansion->members[i]);
    }
    free(expansion->members);
    plan_clear(&expansion->plan);
    json_decref(expansion->cells);
    free(expansion->job_text);
    free(expansion->vary_text);
    free(expansion->varied_text);
    free(expansion->cells_text);
    *expansion = (Expansion){0};
}

static void refuse(Request *request, Plan *plan, LwfrVerdict verdict) {
    admission_refuse_as(request, "study", verdict, json_incref(plan->mistakes.list));
}

static void read_plan(Request *request) {
    Submission *submission = request->state;
    Expansion *expansion = &submission->expansion;
    if (!key_look_up(request, &submission->key) || request->id != 0) {
        return;
    }
    Plan *plan = &expansion->plan;
    LwfrVerdict verdict = plan_read(plan, &request->body);
    int64_t most = request->service->options.max_queue;
    if (verdict == LWFR_JOB_ACCEPTED && plan->grid.total > most) {
        lwfr_mistakes_add(
            &plan->mistakes, "/vary",
            "these values make %d jobs, but this service queues at most %d (--max-queue)",
            plan->grid.total, (int)most);
        verdict = LWFR_JOB_INVALID;
    }
    if (verdict != LWFR_JOB_ACCEPTED) {
        refuse(request, plan, verdict);
        return;
    }
    expansion->members = memory_allocate((size_t)plan->grid.total * sizeof *expansion->members);
    expansion->cells = memory_require(json_array());
}

static void keep_member(Expansion *expansion, int member, const LwfrJob *job, const char *owner) {
    expansion->members[member] = job_draft_make(job, owner);
    expansion->bytes += strlen(expansion->members[member].spec);
    json_array_append(expansion->cells,
                      json_object_get(json_object_get(job->spec, "domain"), "cells"));
    LwfrEstimate *whole = &expansion->estimate;
    whole->points = fmax(whole->points, job->estimate.points);
    whole->memory_bytes = fmax(whole->memory_bytes, job->estimate.memory_bytes);
    whole->steps += job->estimate.steps;
    whole->output_bytes += job->estimate.output_bytes;
}

static void check_member(Request *request, int member) {
    Submission *submission = request->state;
    Expansion *expansion = &submission->expansion;
    Plan *plan = &expansion->plan;
    json_t *document = plan_member(plan, member);
    LwfrMistakes mistakes = {0};
    LwfrJob *job = admission_check(request, document, &mistakes);
    if (job != NULL) {
        keep_member(expansion, member, job, submission->key.owner);
    } else {
        plan_blame(plan, member, mistakes.list);
        plan->mistakes.no_memory |= mistakes.no_memory;
    }
    /* The table repeats the values in each row. */
    for (const GridAxis *axis = plan->grid.axes; axis < plan->grid.axes + plan->grid.axis_count;
         axis++) {
        expansion->bytes += strlen(axis->pointer) + strlen(axis->texts[grid_place(axis, member)]);
    }
    lwfr_job_destroy(job);
    json_decref(mistakes.list);
    json_decref(document);
}

static void complete(Expansion *expansion) {
    const Plan *plan = &expansion->plan;
    json_t *varied = memory_require(json_array());
    for (int a = 0; a < plan->grid.axis_count; a++) {
        json_array_append_new(varied, json_string(plan->grid.axes[a].pointer));
    }
    expansion->varied_text = grid_dump(varied);
    json_decref(varied);
    expansion->job_text = grid_dump(plan->job);
    expansion->vary_text = grid_dump(plan->vary);
    expansion->cells_text = grid_dump(expansion->cells);
    expansion->mesh = table_find_mesh(&plan->grid, expansion->cells);
}

static void check_slice(Request *request) {
    Expansion *expansion = &((Submission *)request->state)->expansion;
    Plan *plan = &expansion->plan;
    uint64_t end = route_slice_end();
    while (expansion->checked < plan->grid.total && !lwfr_mistakes_full(&plan->mistakes)) {
        if (uv_hrtime() > end) {
            return;
        }
        check_member(request, expansion->checked++);
        if (expansion->bytes > LIMIT_STUDY_BYTES) {
            lwfr_mistakes_add(&plan->mistakes, "/vary",
                              "the jobs of a study may have %d MiB of text together, and the first "
                              "%d of these %d have more",
                              LIMIT_STUDY_BYTES >> 20, expansion->checked, plan->grid.total);
            break;
        }
    }
    if (lwfr_mistakes_any(&plan->mistakes)) {
        refuse(request, plan, plan->mistakes.no_memory ? LWFR_JOB_NO_MEMORY : LWFR_JOB_INVALID);
    } else {
        complete(expansion);
    }
}

static void insert(Transaction *transaction, void *context) {
    Request *request = context;
    Submission *submission = request->state;
    const Expansion *expansion = &submission->expansion;
    const StudyDraft draft = {
        .name = expansion->plan.name,
        .description = expansion->plan.description,
        .owner = submission->key.owner,
        .varied = expansion->varied_text,
        .mesh = expansion->mesh != NULL ? expansion->mesh->pointer : NULL,
        .spec = {expansion->job_text, expansion->vary_text, expansion->cells_text},
        .key = submission->key.key,
        .members = expansion->members,
        .total = expansion->checked,
    };
    key_look_again(request, &submission->key, transaction->database);
    if (request->id == 0 && admission_has_room(request, transaction->database, draft.total)) {
        request->id = study_submit(transaction, &draft);
    }
}

static void answer(Request *request) {
    Submission *submission = request->state;
    int total = submission->expansion.checked;
    clear_submission(submission);
    if (request->id == 0) {
        admission_reply_full(request, total);
    } else if (key_check_body(request, &submission->key, "study")) {
        subject_reply(request);
    }
}

static void go_on(Request *request) {
    const Submission *submission = request->state;
    const Expansion *expansion = &submission->expansion;
    admission_drop_body(request);
    if (request->id != 0) {
        answer(request);
    } else if (expansion->checked < expansion->plan.grid.total) {
        route_next_slice(request, check_slice, go_on);
    } else if (submission->only_validate) {
        reply_json(request, MHD_HTTP_OK,
                   json_pack("{si so}", "jobs", expansion->checked, "estimate",
                             lwfr_estimate_to_json(&expansion->estimate)));
    } else {
        route_write(request, insert, answer);
    }
}

void handle_study_validate(Request *request) {
    Submission *submission = request_keep(request, sizeof *submission, clear_submission);
    submission->only_validate = true;
    request_work(request, read_plan, go_on);
}

void handle_study_submit(Request *request) {
    Submission *submission = request_keep(request, sizeof *submission, clear_submission);
    if (key_read(request, &submission->key, study_with_key) &&
        subject_prepare_reply(request, &submission->reply, MHD_HTTP_CREATED)) {
        request_work(request, read_plan, go_on);
    }
}
